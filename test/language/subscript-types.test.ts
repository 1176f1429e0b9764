// The types of subscripts. One project holds all the files, since starting TypeScript takes longer than checking them.
import { basename, join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { build } from "../../scripts/set-up.mjs";
import { type Diagnostic, checkProject } from "../../src/tools/check-types.js";
import { scratchFolder } from "../support/command.js";

const HEAD = `import * as t from "tensorc";
import type { DType, DenseTensor, Int, Tensor } from "tensorc";
export declare const v: Tensor<"float64", ["n"]>, m: Tensor<"float64", ["n", "n"]>, open: Tensor;
export declare const cube: Tensor<"float32", [2, 3, 4]>, z: Tensor<"complex64", ["n"]>, maybe: typeof m | undefined;
export declare const ids: Tensor<"int32", ["k"]>, grid: Tensor<"int64", ["k", "k"]>, mask: Tensor<"bool", [2, 3]>;
export declare const i: Int, j: Int, text: string, keep: Tensor<"bool", ["n"]>;
type Same<A, B> = [A] extends [B] ? ([B] extends [A] ? true : false) : false;
export declare function traits<D extends DType, N extends number>(x: DenseTensor<D, N>): [Same<D, DType> extends true ? "open" : D, Same<N, number> extends true ? "open" : N];
export const library = t;
`;
const HEAD_LINES = HEAD.split("\n").length - 1;

/** An expression, with the dtype and the number of axes that NumPy gives it. */
const READS = [
  ["m[i]", "float64", 1],
  ["m[-1][j]", "float64", 0],
  ["m[i, j]", "float64", 0],
  ["cube[(i, j)]", "float32", 1],
  ["m[ids[0]]", "float64", 1],
  ['cube["::2, -1"]', "float32", 2],
  ['m["..., None"]', "float64", 3],
  ['cube["0, ..., 1,"]', "float32", 1],
  ['cube[i, ":", "None"]', "float32", 3],
  ["m[`${i + 1}:, ${j}`]", "float64", 1],
  ["v[`-${ids[0]}:${null}:-1`]", "float64", 1],
  ['v["1:"]["::-1"][0]', "float64", 0],
  ["cube[mask]", "float32", 2],
  ["m[`:, ${keep}`]", "float64", 2],
  ["m[grid]", "float64", 3],
  ["cube[`${ids}, ${grid}`]", "float32", 3],
  ["m.T[0]", "float64", 1],
  ["cube.mT", "float32", 3],
  ["t.copy(m)[0]", "float64", 1],
  ["maybe?.[0]!", "float64", 1],
  ["[v, v][ids[0]][1]", "float64", 0],
  ["v[v > 0]", "float64", "open"],
  ["m[t.argmax(v)]", "float64", "open"],
  ["m[text]", "float64", "open"],
  ["open[0]", "open", "open"],
  ["Math.max(v[0], 1)", "open", 0],
];

const PLAIN_READS = [
  ['t.slice(m, "1:")', "float64", 2],
  ['t.slice(cube, "::2, -1", [0, 1])', "float32", 2],
  ["t.slice(m, `${i}:, ${j}`)", "float64", 1],
  ["m.slice(null, grid)", "float64", 3],
  ['m.set(1, "1:", 0).T', "float64", 2],
  ["t.copy(ids)", "int32", 1],
  ["t.slice(m, 0)", "open", "open"],
];

const withTraits = (reads) =>
  reads.map(([code, ...traits], at) => `export const read${at}: ${JSON.stringify(traits)} = traits(${code});`);

const STATEMENTS = [
  'm[i][j] = 1; m[i, j] = v[0]; m["1:-1, :"] = v; m[`${i}, :${j}`] = true; v[v > 0] = 0; z[0] = v[0]; open[0] = z;',
  'm[i][j] += 2; m["..."] *= v; ids[0] ^= 1; ids[ids[0]]++; --(m[0][0]); v[0] ||= 1;',
  "[v[i], v[j]] = [v[j], v[i]]; [m[0], m[1]] = [m[1], m[0]]; ({ i: v[0] } = { i });",
  'const state = { w: m, list: [v] }; state.w[0] = 1; state.list[0]["1:"] -= 1;',
  "for (let k = ids[0]; k < ids[1]; k++) v[k] = k;",
  "t.zeros([ids[0], t.argmax(v)]); t.arange(ids[0]); t.eye(t.sum(ids)); const k: Int = t.argmax(v); v[k];",
  "const shape = [ids[0] + 1, 2]; t.zeros(shape); const pair = [v[0], v[1]]; Math.max(...pair); t.stack(pair);",
  "const size = ids[0]; ((_: { size: Int }) => 0)({ size });",
  "v[Math.floor(v[0] * 2)] = Math.sqrt(t.sum(v)) + Math.abs(open);",
  "if (v[0] === 0 || ids[0] !== v[1] || keep[0] === true || !keep[1]) v[0] = 1;",
  "const isOne: boolean = v[0] == 1; isOne.valueOf(); if (maybe !== undefined) maybe[0] = 1;",
  "switch (ids[0]) { case 1: v[0] = 1; }",
  "let s = 0; for (let k = 0; k < i; k++) { const d = v[k] - s; s += d * d; } s = 1; s.sqrt();",
  "let [a, b] = [0, 0]; while (a < 4) [a, b] = [a * b + v[0], 2 * a]; b.sqrt();",
  "let best = v[0]; best = Math.max(best, v[1]); best = -Infinity; let found = false; found = best > 0; found.any();",
  "let total: number = 0; const gap = v[0] - v[1]; total += gap * gap; const isUp: boolean = gap > total; isUp.valueOf();",
  "const a = cube[0]; const b = a[0]; const c = b[ids]; const d = c[0]; d.sqrt();",
  'const shape: readonly number[] = m["shape"]; m[Symbol.dispose](); shape[0].toFixed();',
  "const list: (Tensor | undefined)[] = [v]; if (list[0] !== undefined) list[0][0] = 1;",
  'const pair: [string | number] = [i]; if (typeof pair[0] === "number") pair[0].toFixed();',
  "const first = <T extends Tensor>(x: T) => x[0]; first(m).sqrt();",
];

/** A statement, the text that is blamed, and the reason. */
const FAULTS = [
  ['v["1:2:3:4"];', 'v["1:2:3:4"]', /^the subscript "1:2:3:4" is malformed: a range is/],
  ["v[`${i} + 1:`] = 0;", "v[`${i} + 1:`]", /is malformed: .* is no whole number$/],
  ["m[0, 1, 2];", "m[0, 1, 2]", /^too many subscripts: the tensor has 2 axes, but these are for 3$/],
  ['v[":, :"] += 1;', 'v[":, :"]', /^too many subscripts: the tensor has 1 axis, but these are for 2$/],
  ["m[0][1][2];", "m[0][1][2]", /^too many subscripts/],
  ["v[mask];", "v[mask]", /^too many subscripts: the tensor has 1 axis, but these are for 2$/],
  ["m[v];", "v", /^Type 'Tensor<"float64", 1>' cannot be a subscript of a tensor/],
  ["m[[0, 1]];", "[0, 1]", /^Type 'number\[\]' cannot be a subscript/],
  ["m[`${text}, 0`];", "text", /^Type 'string' cannot be a subscript/],
  ["m[`${ids}:`];", "ids", /^Type 'Tensor<"int32", 1>' cannot be a bound of a range/],
  ["v[0] = z[0];", "v[0]", /^Type 'Tensor<"complex64", 0>' cannot be assigned to elements of type/],
  ['v[0] = "1";', "v[0]", /^Type 'string' cannot be assigned to elements/],
  ["maybe[0];", "maybe", /undefined' cannot take a subscript/],
  ["v === 0;", "v === 0", /^Operator '===' cannot be applied to types 'Tensor<"float64", 1>' and 'number'/],
  ["Math.floor(m[0]);", "m[0]", /not assignable to parameter of type 'number'/],
  ["const rows = [m[0], m[1]]; t.zeros(rows);", "rows", /not assignable to parameter of type 'Shape'/],
  ["const n: number = m[0] * 2; n;", "n", /is not assignable to type 'number'/],
  ["((_: typeof m) => 0)(m[0]);", "m[0]", /^Argument of type 'Tensor<"float64", 1>' is not assignable/],
  ["([1, 2] as const)[2];", "2", /^Tuple type .* has no element at index '2'/],
];

const PLAIN_FAULTS = [
  ["v[0];", "v[0]", /^Element implicitly has an 'any' type/],
  ['v["1:"] = v;', 'v["1:"]', /^Element implicitly has an 'any' type/],
];

const inFunctions = (lines) => lines.map((line, at) => `export function case${at}() { ${line} }`);
const FILES = {
  "reads.tensor.ts": withTraits(READS),
  "reads.ts": withTraits(PLAIN_READS),
  "statements.tensor.ts": inFunctions(STATEMENTS),
  "faults.tensor.ts": inFunctions(FAULTS.map(([code]) => code)),
  "faults.ts": inFunctions(PLAIN_FAULTS.map(([code]) => code)),
  "rows.tensor.ts": ["export const row = () => m[0];"],
  "importer.tensor.ts": ['import { row } from "./rows.tensor.js";', ...withTraits([["row()[0]", "float64", 0]])],
};

let found: Diagnostic[] | undefined;

function errorsIn(name: keyof typeof FILES) {
  const options = { strict: true, noUnusedLocals: true, module: "preserve", lib: ["esnext"], types: [] };
  const sources = Object.entries(FILES).map(([file, lines]) => [file, HEAD + lines.join("\n")]);
  const config = JSON.stringify({ compilerOptions: { ...options, skipLibCheck: true } });
  found ??= checkProject(
    join(scratchFolder({ "tsconfig.json": config, ...Object.fromEntries(sources) }), "tsconfig.json"),
  );
  return found
    .filter(({ position }) => !position || basename(position.file) === name)
    .map(({ reason, position: { line, column, length, lineText } }) => [
      FILES[name][line - HEAD_LINES - 1],
      lineText.substr(column - 1, length),
      reason,
    ]);
}

const expected = (faults) =>
  faults.map(([code, blamed, reason]) => [expect.stringContaining(code), blamed, expect.stringMatching(reason)]);

beforeAll(() => build("types"));

it("keeps a subscript's dtype, and counts its axes", () => {
  expect(errorsIn("reads.tensor.ts")).toEqual([]);
  expect(errorsIn("importer.tensor.ts")).toEqual([]);
});

it("accepts assignment and tensors for numbers, and still narrows the elements of arrays", () => {
  expect(errorsIn("statements.tensor.ts")).toEqual([]);
});

it("refuses at its place what the types show to be wrong", () => {
  expect(errorsIn("faults.tensor.ts")).toEqual(expected(FAULTS));
});

it("types slice, set and copy in plain TypeScript, and refuses brackets there", () => {
  expect(errorsIn("reads.ts")).toEqual([]);
  expect(errorsIn("faults.ts")).toEqual(expected(PLAIN_FAULTS));
});
