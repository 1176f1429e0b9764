import { SourceMap } from "node:module";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { signatureOf } from "../../src/compiler/compiled.js";
import { rewrite } from "../../src/compiler/rewrite/index.js";
import { scratchFolder } from "../support/command.js";
import { faultOf, load } from "./load.js";

const typeOf = (annotation, declarations = "") =>
  signatureOf(load(`${declarations}\nexport function f(x: ${annotation}) {}`).f).parameters[0].type;

const vector = { kind: "tensor", dtype: "float32", shape: ["n"] };
const [open, fixed, int, number] = ["open", "static", "int", "number"].map((kind) => ({ kind }));

describe("signatures", () => {
  it.each([
    [`Tensor`, { kind: "tensor" }],
    [`Tensor<"int8", [3, "n", number], Split<-1>>`, { kind: "tensor", dtype: "int8", shape: [3, "n", null], split: 2 }],
    [`Tensor<DType, number[], Replicated>`, { kind: "tensor", split: null }],
    [`Tensor<"float32", ["n"]> | Tensor<"float64", ["n"]>`, { kind: "tensor", shape: ["n"] }],
    [`Tensor | number`, open],
    [`Static<number>`, fixed],
    [`"same" | "full"`, fixed],
    [`(x: Tensor) => Tensor`, fixed],
    [`readonly Int[]`, { kind: "list", item: int }],
    [`[a: number, b: Int]`, { kind: "tuple", items: [number, int] }],
    [`{ axis: number; mode?: string; pads: number[] }`, fixed],
    [`{ axis: number; steps: Int }`, { kind: "record", fields: { axis: fixed, steps: int } }],
    [`{ w: Tensor; rate: number }`, { kind: "record", fields: { w: { kind: "tensor" }, rate: number } }],
  ])("reads %s", (annotation, expected) => {
    expect(typeOf(annotation)).toEqual(expected);
  });

  it("sees through aliases, interfaces and renamed imports", () => {
    const declarations = `
      import type * as tc from "tensorc";
      import type { Tensor as T, Int as Whole } from "tensorc";
      type Batched<S extends unknown[], D = "float32"> = tc.Tensor<D, ["n", ...S]>;
      interface Base<V> { v: V }
      interface Layer extends Base<Batched<[]>> { w: T<"bool">; k: Whole; next?: Layer }`;
    expect(typeOf("Batched<[4]>", declarations)).toEqual({ ...vector, shape: ["n", 4] });
    expect(typeOf("Readonly<Layer>", declarations).fields).toEqual({
      v: vector,
      w: { kind: "tensor", dtype: "bool" },
      k: int,
      next: open,
    });
  });

  it("leaves a Tensor of another package alone", () => {
    expect(typeOf("Tensor", `import type { Tensor } from "other";`)).toEqual(open);
  });

  it("reads types from other files, and lists those files", () => {
    const folder = scratchFolder({
      "types/index.ts": `export * from "./points.js"; export * from "./index.js";`,
      "types/points.ts": `\uFEFFimport type { Tensor } from "tensorc";\r\ntype P = Tensor<"int16", ["n", 7]>; export type { P as Points };`,
    });
    const source = `import type { Points } from "./types/index.js"; export const f = (x: Points) => x;`;
    const { code, dependencies } = rewrite(source, join(folder, "a.tensor.ts"));
    expect(code).toContain(`dtype: "int16", shape: ["n", 7]`);
    expect(dependencies).toEqual([join(folder, "types/index.ts"), join(folder, "types/points.ts")]);
  });

  it("compiles every form of export, and nothing else", () => {
    const exported = load(`
      type Step = (x: Int, ...rest: number[]) => Tensor<"float32", ["n"]>;
      export function a(x?: Int, rate = 0.5) {}
      export const b: Step = (x, ...rest) => x, c = function () {};
      function d() {} const e = (() => {}) satisfies Function;
      export { d, e as renamed };
      export default function () {}
      export async function later() {}
      export function* walk() {}`);
    const compiled = Object.keys(exported).filter((name) => signatureOf(exported[name]));
    expect(compiled.sort()).toEqual(["a", "b", "c", "d", "default", "renamed"]);
    expect(signatureOf(exported.a).parameters).toMatchObject([
      { type: int, optional: true },
      { type: number, optional: true },
    ]);
    expect(signatureOf(exported.b)).toMatchObject({
      name: "b",
      parameters: [{ type: int }, { rest: true }],
      result: vector,
    });
  });
});

describe("errors", () => {
  it.each([
    [`export function f(x: Tensor<"float33">) {}`, `"float33"`, /not a dtype/],
    [`export function f(x: Tensor<"bool", 3>) {}`, `3`, /list of sizes/],
    [`export function f(x: Tensor<"bool", [1, -2]>) {}`, `-2`, /whole number/],
    [`export function f(x: Tensor<"bool", ["n"], Split<1>>) {}`, `Split<1>`, /rank 1 has no axis 1/],
    [`export function f(x: Tensor<"bool", ["n"], 0>) {}`, `0`, /Split<axis>/],
    [`export function f(x) { return x +; }`, `;`, /Expression expected/],
    [`function f() { const total = 0; total += 1; }`, `total`, /constant/],
    [`function f() { break; }`, `break;`, /no enclosing loop/],
    [`function f() { try {} finally { return 1; } }`, `return 1;`, /finally/],
  ])("refuses %s", (source, at, reason) => {
    expect(faultOf(() => rewrite(source, "a.tensor.ts"))).toMatchObject({ at, reason: expect.stringMatching(reason) });
  });

  it("counts lines and columns past a byte-order mark and CRLF", () => {
    const path = `odd "dir"\\é/a b.tensor.ts`;
    expect(() => rewrite(`\uFEFFlet a;\r\nlet b = ;\r\n`, path)).toThrow(
      `${path}:2:9 - error: Expression expected.\n\n2 let b = ;\n`,
    );
  });

  it("refuses nesting that would overflow the stack", () => {
    expect(() => rewrite(`let x = ${"(".repeat(50_000)}1${")".repeat(50_000)};`, "a.tensor.ts")).toThrow(
      /nests too deeply/,
    );
  });
});

it("maps generated code back to the source", () => {
  const { code, map } = rewrite(
    `function f(x: number) {\n  if (x > 0) {\n    return marker(x);\n  }\n}`,
    "a.tensor.ts",
  );
  const lines = code.split("\n");
  const line = lines.findLastIndex((text) => text.includes("marker"));
  const entry = new SourceMap(JSON.parse(map)).findEntry(line, lines[line].indexOf("marker"));
  expect(entry).toMatchObject({ originalSource: "a.tensor.ts", originalLine: 2, originalColumn: 11 });
});
