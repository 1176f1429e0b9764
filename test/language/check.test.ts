import { join } from "node:path";
import { expect, it } from "vitest";
import { checkProject, checkTypes } from "../../src/tools/check-types.js";
import { scratchFolder, tensorc } from "../support/command.js";
import { fullTierOnly } from "../support/tiers.js";

const summary = ({ reason, position: { line, column, length, lineText } }) => [
  line,
  lineText.substr(column - 1, length),
  reason,
];

it("types operators on tensors, and keeps TypeScript's other errors at their places", () => {
  const folder = scratchFolder({
    "tsconfig.json": `{ "compilerOptions": { "strict": true, "noUnusedLocals": true, "module": "nodenext", "lib": ["esnext"], "types": [], "skipLibCheck": true } }`,
    "package.json": `{ "type": "module" }`,
    "main.ts": `import { fine } from "./a.tensor.js";\nexport const wrong: string = fine;\nimport.meta;`,
    "a.tensor.ts": [
      `\uFEFFimport type { Tensor } from "tensorc";`,
      `export function fine(x: Tensor<"float32", ["n"]>, k: number, bias?: Tensor, loose?: any) {`,
      `  let v = x; v = -v * 2 + k / 3; v **= 2; const mask: Tensor = !(v > 0) | (1 < v);`,
      `  const plain: [number, string, boolean, bigint, boolean] = [k % 2, k + "s", !k, 1n << 2n, "a" < "b"];`,
      `  const anything: string = loose + loose;`,
      `  if (!bias) return-v;`,
      `  return bias.ndim > 0 && v.shape.length + 1 > 0 ? [mask, plain, anything] : v;`,
      `}`,
      `export function faulty(x: Tensor, k: number) {`,
      `  const n: number = x * 2 + 1;`,
      `  k += x;`,
      `  return [n, k * 2 + x.nope, 1 + x * "two", missing - 1];`,
      `}`,
    ].join("\r\n"),
  });
  expect(checkProject(join(folder, "tsconfig.json")).map(summary)).toEqual([
    [10, "n", expect.stringMatching(/^Type 'Tensor.*' is not assignable to type 'number'/)],
    [11, "k", expect.stringMatching(/^Type 'Tensor.*' is not assignable to type 'number'/)],
    [12, "nope", expect.stringMatching(/^Property 'nope' does not exist/)],
    [12, `x * "two"`, expect.stringMatching(/^Operator '\*' cannot be applied to types 'Tensor' and 'string'/)],
    [12, "missing", "Cannot find name 'missing'."],
    [2, "wrong", expect.stringMatching(/is not assignable to type 'string'/)],
  ]);
});

it("reports a broken tsconfig.json, and a syntax error by itself", fullTierOnly, () => {
  const broken = scratchFolder({ "tsconfig.json": `{ "compilerOptions": { "strict": 3 } }`, "a.tensor.ts": "" });
  expect(checkTypes([join(broken, "a.tensor.ts")]).map(summary)).toEqual([
    [1, "3", expect.stringMatching(/'strict' requires/)],
  ]);
  const folder = scratchFolder({ "a.tensor.ts": "export const f = (x: Unknown) => x *;" });
  expect(checkTypes([join(folder, "a.tensor.ts")]).map(summary)).toEqual([[1, ";", "Expression expected."]]);
});

it("finds shape errors by tracing each declared signature", fullTierOnly, async () => {
  const cwd = scratchFolder({
    "a.tensor.ts": `import type { Tensor } from "tensorc";
export const literal = (a: Tensor<"float32", [2]>, b: Tensor<"float32", [3]>) => a + b;
export const named = (a: Tensor<"float32", ["n"]>, b: Tensor<"float32", ["m"]>) => 2 * (a - b);
export const open = (a: Tensor) => a * a;`,
  });
  const { status, stdout, stderr } = await tensorc(["check", "a.tensor.ts"], { cwd });
  expect((stdout + stderr).match(/^a\.tensor\.ts.*/gm)).toEqual([
    "a.tensor.ts:2:82 - error: add needs shapes that broadcast, but a is [2] and b is [3]",
    "a.tensor.ts:3:89 - error: sub needs shapes that broadcast, but a is [n] and b is [m]",
  ]);
  expect(status).toBe(1);
});
