import { beforeEach, describe, expect, it, vi } from "vitest";
import { ein, einsum } from "../../src/stdlib/ein.js";
import { faultOf, graphOf } from "./load.js";
import { input, run } from "./run.js";

beforeEach(() => void vi.stubEnv("TENSORC_TARGET", "js"));

const a = input([1, 4, 9, 16, 25]);
const v = input([1, 10]);
const m = input([
  [1, 2, 3],
  [6, 5, 4],
]);
const ids = input([1, 0, -1], "int32");
const equation = (text, ...operands) => run(ein, text, ...operands);

describe("ein", () => {
  it("sums what is missing on the left, or reduces as told", () => {
    expect(equation`[j] = ${v}[i] * ${m}[i,j]`).toEqual([61, 52, 43]);
    expect(equation`[j,i] = ${m}[i,j]`).toEqual([
      [1, 6],
      [2, 5],
      [3, 4],
    ]);
    expect(equation`[] = prod(i, j) ${m}[i,j]`).toBe(720);
    expect(equation`[i] = max(j) -${m}[i,j]`).toEqual([-1, -4]);
    expect(equation`[i] = argmin(j) (${m}[i,j] - 4) ** 2`).toEqual([2, 2]);
    expect(equation`[i] = sum(j) ${m}[i,j] > 2`).toEqual([1, 3]);
  });

  it("has JavaScript's precedence, functions, scalars and indices as values", () => {
    expect(equation`[i] = 1 + 2 * ${v}[i] ** 2 ** 0 - 6 / 2 / 3`).toEqual([2, 20]);
    expect(equation`[i] = i > 0 && ${a}[i] < ${10} ? max(${a}[i], 5) : -${input(2)} * i - 1`).toEqual([
      -1, 5, 9, -7, -9,
    ]);
    expect(equation`[i] = sqrt(${a}[i]) * sqrt(2)`).toEqual([1, 2, 3, 4, 5].map((k) => k * Math.SQRT2));
  });

  it("gives an index in an affine subscript the largest range that stays in bounds", () => {
    expect(equation`[i] = ${a}[i + 1] - ${a}[i]`).toEqual([3, 5, 7, 9]);
    expect(equation`[i] = ${a}[2*i + 1]`).toEqual([4, 16]);
    expect(equation`[i] = ${a}[i + k] * ${v}[k]`).toEqual([41, 94, 169, 266]);
    expect(equation`[i] = ${a}[i - k + 1] * ${v}[k]`).toEqual([14, 49, 106, 185]);
    expect(equation`[i] = ${a}[${3} * i + k] * ${v}[k]`).toEqual([41, 266]);
    expect(equation`[i] = ${a}[${3} - i]`).toEqual([16, 9, 4, 1]);
    expect(equation`[i] = ${a}[i + k] * ${v}[k] * ${a}[i]`).toEqual([41, 376, 1521, 4256]);
    expect(equation`[i] = ${a}[i - 1]`).toEqual([]);
    expect(equation`[i] = ${v}[i + k] * ${a}[k]`).toEqual([]);
  });

  it("looks subscripts up, and refuses one out of range", () => {
    expect(equation`[i,j] = ${m}[${ids}[i], j]`).toEqual([
      [6, 5, 4],
      [1, 2, 3],
      [6, 5, 4],
    ]);
    expect(() => equation`[i] = ${v}[${ids}[i] + 1]`).toThrow(/index 2 is out of range/);
    expect(() => equation`[] = ${v}[2]`).toThrow(/index 2 is out of range/);
  });

  it("checks sizes at run time", () => {
    expect(() => equation`[] = ${a}[i] * ${v}[i]`).toThrow(/index i needs one size/);
    expect(() => equation`[] = min(i) ${a}[i + 9]`).toThrow(/no elements/);
  });

  it.each([
    ["[i] = ${x}[i] + * 2", "*", /expected a value/],
    ["[i] = ${x}[i] @ 2", "@", /no meaning/],
    ["[i] ${x}[i]", "${x}", /expected "="/],
    ["[i, i] = ${x}[i]", "i", /given twice/],
    ["[i, far] = ${x}[i]", "far", /in no subscript/],
    ["[] = sum(i) ${w}[i, other]", "other", /neither on the left nor in sum/],
    ["[i] = ${x}[i, j]", "${x}[i, j]", /x has 1 axis, but 2 subscripts/],
    ["[i] = ${x}[i * i]", "i * i", /sum of whole multiples/],
    ["[i] = ${x}[i + k]", "i + k", /how i and k share/],
    ["[i] = cube(${x}[i])", "cube", /no elementwise function/],
    ["[i] = ${w}[i, 0] * ${w}[0,  i]", "i", /needs one size, but w is \[2, 3\]/],
    ["[i] = ${x}[${x}[i]]", "${x}[i]", /must be integers/],
    [`[] = ${"(".repeat(40)}1${")".repeat(40)}`, "(", /nests more than/],
  ])("points inside %s", (text, at, reason) => {
    const source = `export function f(x: Tensor<"float32", ["n"]>, w: Tensor<"float32", [2, 3]>) {\r\n  return ein\`\r\n  ${text}\`;\r\n}`;
    expect(faultOf(() => graphOf(source))).toMatchObject({ line: 3, at, reason: expect.stringMatching(reason) });
  });

  it("shows the text of a template that has no place", () => {
    expect(faultOf(() => ein`[i] = ${a}[i] + nope(1)`).hint).toBe("[i] = ${…}[i] + nope(1)\n                  ~~~~");
  });
});

describe("einsum", () => {
  const sizes = { a: 2, b: 3, i: 2, j: 3, k: 4, l: 2, J: 3 };
  const filled = (labels, at = 0) =>
    labels ? Array.from({ length: sizes[labels[0]] }, (_, k) => filled(labels.slice(1), at * 3 + k + 1)) : (at % 7) - 2;

  /** The definition: a sum over every value of every label. */
  function byDefinition(explicit) {
    const [inputs, output] = [explicit.split("->")[0].split(","), explicit.split("->")[1]];
    const over = (labels, at, combine, inner) =>
      labels.length
        ? combine(
            Array.from({ length: sizes[labels[0]] }, (_, k) =>
              over(labels.slice(1), { ...at, [labels[0]]: k }, combine, inner),
            ),
          )
        : inner(at);
    const summed = [...new Set(inputs.join(""))].filter((label) => !output.includes(label));
    const term = (at) =>
      inputs.reduce(
        (product, labels) => product * [...labels].reduce((part, label) => part[at[label]], filled(labels)),
        1,
      );
    return over(
      output,
      {},
      (items) => items,
      (at) => over(summed, at, (items) => items.reduce((x, y) => x + y, 0), term),
    );
  }

  it.each([
    ["ij,jk->ik", "ij,jk->ik"],
    ["ii", "ii->"],
    ["ii->i", "ii->i"],
    ["ji", "ji->ij"],
    ["iJ", "iJ->Ji"],
    [",i", ",i->i"],
    ["ij , kl -> ", "ij,kl->"],
    ["...ij,...jk", "abij,bjk->abik"],
    ["i...->...", "iab->ab"],
    ["ij,kl,jk,l->i", "ij,kl,jk,l->i"],
  ])("computes %s", (subscripts, explicit) => {
    const operands = explicit
      .split("->")[0]
      .split(",")
      .map((labels) => input(filled(labels)));
    expect(JSON.stringify(run(einsum, subscripts, ...operands))).toBe(JSON.stringify(byDefinition(explicit)));
  });

  it("broadcasts a size of 1", () => {
    expect(run(einsum, "ij,ij->i", m, input([[1], [2]]))).toEqual([6, 30]);
  });

  const withMatrix = (call) => `export function f(w: Tensor<"float32", ["n", "n"]>) { return ${call}; }`;

  it("contracts a chain in pairs", () => {
    const graph = graphOf(withMatrix(`einsum("ij,kl,jk->il", w, w, w)`));
    expect(graph.body.nodes.map((node) => [node.axes.length, node.reduced.length])).toEqual([
      [2, 1],
      [2, 1],
    ]);
  });

  it.each([
    [`einsum("ij,j1", w, w)`, "1", /no meaning/],
    [`einsum("ij,jkl", w, w)`, "jkl", /name 3 axes, but w has 2/],
    [`einsum("ij->iz", w)`, "z", /in no operand/],
    [`einsum("ij,jk", w)`, "ij,jk", /for 2 operands/],
    [`einsum("...i->i", w)`, "i", /needs an ellipsis/],
  ])("points inside %s", (call, at, reason) => {
    expect(faultOf(() => graphOf(withMatrix(call)))).toMatchObject({ at, reason: expect.stringMatching(reason) });
  });
});
