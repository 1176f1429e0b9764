import { join } from "node:path";
import { expect, it } from "vitest";
import { project, started, tsconfig } from "./trial.js";

const MODEL = `import { type Split, type Tensor, matmul, sum } from "tensorc";
export function layer(x: Tensor<"float32", ["n", "d"], Split<0>>, w: Tensor<"float32", ["d", "h"]>) {
  const hidden = matmul(x * 2, w) + 1;
  const totals = sum(hidden, { axis: 0 });
  return -totals * (hidden / 2).sum();
}
export function relax(u: Tensor<"float64", ["h", "w"]>) {
  const top = u["0, None"];
  u[1][":"] = top[0] * 2;
  const lost = u[0];
  lost[0] = 1;
}
console.log("this must not reach the editor");
declare const console: { log(text: string): void };
`;
const MAIN = `import { tensor } from "tensorc";
import { layer } from "./model.tensor.js";
export const result = layer(tensor([[1]]), tensor([[1]])).toArray();
`;

function startServer(cwd) {
  const flags = ["--disableAutomaticTypingAcquisition", "--pluginProbeLocations", cwd];
  const { child, until } = started(cwd, "node_modules/typescript/lib/tsserver.js", ...flags);
  let seq = 0;
  const tell = (command, name, args) => {
    const request = { seq: ++seq, type: "request", command, arguments: { file: join(cwd, "src", name), ...args } };
    child.stdin.write(`${JSON.stringify(request)}\n`);
  };
  const ask = async (...request) => {
    tell(...request);
    const output = await until(new RegExp(`"request_seq":${seq},.*\\n`));
    expect(output).not.toContain("must not reach");
    const response = JSON.parse(output.trim().split("\n").at(-1));
    expect(response.message).toBeUndefined();
    return response.body;
  };
  return { tell, ask };
}

/** The place of the first `needle` in the model. */
function at(needle, shift = 0) {
  const before = MODEL.slice(0, MODEL.indexOf(needle)).split("\n");
  return { line: before.length, offset: before.at(-1).length + 1 + shift };
}

it("tsserver with the plugin understands operators and subscripts, shows sizes, and finds faults in unsaved text", async () => {
  const cwd = project({ "tsconfig.json": tsconfig(), "src/model.tensor.ts": MODEL, "src/main.ts": MAIN }, [
    "typescript",
  ]);
  const { tell, ask } = startServer(cwd);
  const name = "model.tensor.ts";
  const errorsIn = async (file) =>
    (await ask("semanticDiagnosticsSync", file))
      .filter(({ category }) => category === "error")
      .map(({ start, text }) => `${start.line}:${start.offset} ${text}`);
  for (const file of [name, "main.ts"]) tell("open", file);
  expect([await errorsIn(name), await errorsIn("main.ts")]).toEqual([[], []]);

  const hover = async (needle) => (await ask("quickinfo", name, at(needle))).displayString;
  expect(await hover("hidden =")).toMatch(/^const hidden: Tensor.*\n\/\/ float32\[n, h\], split on axis 0$/);
  expect(await hover("totals *")).toMatch(/\n\/\/ float32\[h\], replicated$/);
  expect(await hover("x: Tensor")).toMatch(/\n\/\/ float32\[n, d\], split on axis 0$/);
  expect(await ask("quickinfo", name, at("hidden / 2"))).toMatchObject({ start: at("hidden / 2") });
  expect(await hover('0, None"')).toBe('u["0, None"]: Tensor<"float64", 2>\n// float64[1, w], replicated');
  expect(await hover('[":"]')).toBe('u[1][":"]: Tensor<"float64", 1>\n// float64[w], replicated');
  expect(await hover("top[0]")).toBe('const top: Tensor<"float64", 2>\n// float64[1, w], replicated');
  expect(await ask("semanticDiagnosticsSync", name)).toMatchObject([{ category: "warning", start: at("lost[0]") }]);

  const { definitions } = await ask("definitionAndBoundSpan", name, at("totals *"));
  expect(definitions).toMatchObject([{ start: at("totals =") }]);
  const { entries } = await ask("completionInfo", name, at(".sum()", 1));
  expect(entries.map((entry) => entry.name)).toEqual(expect.arrayContaining(["cumsum", "shape"]));

  const { line, offset } = at("x * 2, w");
  const type = (length, insertString) =>
    tell("change", name, { line, offset, endLine: line, endOffset: offset + length, insertString });
  type("x * 2, w".length, "w * 2, x");
  expect(await errorsIn(name)).toEqual([expect.stringMatching(/^3:18 matmul needs equal inner sizes/)]);
  type("w * 2".length, "x * z");
  expect(await errorsIn(name)).toEqual(["3:29 Cannot find name 'z'."]);
  type("x * z, x".length, "x[0, 0, 0], w");
  expect(await errorsIn(name)).toEqual([expect.stringMatching(/^3:25 too many subscripts/)]);
  type("x[0, 0, 0], w".length, 'x["1:"], w');
  expect(await errorsIn(name)).toEqual([]);
});
