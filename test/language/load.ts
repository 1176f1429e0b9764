import { transformSync } from "esbuild";
import { recordDeclared } from "../../src/compiler/compiled.js";
import { rewrite } from "../../src/compiler/rewrite/index.js";
import * as library from "../../src/index.js";
import { printGraph } from "../../src/ir/print.js";
import { allNodes } from "../../src/ir/uses.js";
import { verify } from "../../src/ir/verify.js";
import * as staging from "../../src/staging.js";

function evaluate(code, loader) {
  const module = { exports: {} as any };
  const script = transformSync(code, { loader, format: "cjs", target: "es2022" }).code;
  const require = (name) => (name === "tensorc" ? library : staging);
  new Function("module", "require", ...Object.keys(globals), `"use strict";{${script}}`)(
    module,
    require,
    ...Object.values(globals),
  );
  return module.exports;
}

/** Test programs use the library without importing it. */
const globals = library;

/** The exports of a `.tensor.ts` file with this text. */
export const load = (source) => evaluate(rewrite(source, "test.tensor.ts").code, "js");

/** The same text as ordinary TypeScript. */
export const loadPlain = (source) => evaluate(source, "ts");

/** The graph of the exported `f`, traced from its signature. */
export function graphOf(source) {
  const recording = recordDeclared(load(source).f);
  if (recording instanceof Error) throw recording;
  verify(recording.graph);
  return recording.graph;
}

export const printed = (source) => printGraph(graphOf(source));

export const countNodes = (graph, kind) => allNodes(graph.body).filter((node) => node.kind === kind).length;

/** The reason of the error that `action` throws, and the source text that it points at. */
export function faultOf(action) {
  try {
    action();
  } catch (error) {
    if (error.name !== "TensorcError") throw error;
    const { lineText = "", line, column, length } = error.position ?? {};
    return { reason: error.reason, hint: error.hint, line, at: lineText.slice(column - 1, column - 1 + length) };
  }
  throw new Error("nothing was thrown");
}
