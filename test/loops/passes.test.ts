import { describe, expect, it } from "vitest";
import { optimize } from "../../src/compiler/pipeline.js";
import { printGraph } from "../../src/ir/print.js";
import { graphOf } from "../language/load.js";

const MATRIX = 'Tensor<"float64", ["n", "n"]>';
const VECTOR = 'Tensor<"float64", ["n"]>';

/** The optimized body, without the types of its tensors and the messages of its checks. */
const optimized = (parameters, body) =>
  printGraph(optimize(graphOf(`export function f(${parameters}) { const n = a.shape[0]; ${body} }`), "one"))
    .split("\n")
    .slice(1, -1)
    .map((line) => line.slice(2).replace(/: \w+\[[^\]]*\]| else .*| into for.*/g, ""));

describe("an update", () => {
  it("works in place where its points read only what no other writes", () => {
    expect(optimized(`a: ${MATRIX}`, `a["1:, 1:"] -= a["1:, :1"] * a[":1, 1:"];`)).toMatchInlineSnapshot(`
      [
        "check minimum(n, 1) == 1",
        "a1 = scatter in place",
        "  for(%i < maximum(n - 1, 0), %j < maximum(n - 1, 0)) [%i + 1, %j + 1] replace a[%i + 1, %j + 1] - (a[%i + 1, 0] * a[0, %j + 1])",
      ]
    `);
  });

  it("goes through a temporary where they do", () => {
    expect(optimized(`a: ${VECTOR}`, `a["1:"] = a[":-1"];`)).toMatchInlineSnapshot(`
      [
        "updates = for(%i < maximum(n - 1, 0)) a[%i]",
        "a1 = scatter in place",
        "  for(%i < maximum(n - 1, 0)) [%i + 1] replace updates[%i]",
      ]
    `);
  });

  it("keeps only the column that it overwrites, if that is all that other points read", () => {
    const lines = optimized(`a: ${MATRIX}`, `a["1:"] -= a["1:, :1"] * a[":1"];`);
    expect(lines.filter((line) => line.startsWith("updates"))).toMatchInlineSnapshot(`
      [
        "updates = for(%i < maximum(n - 1, 0)) when(0 < n, a[%i + 1, 0], 0:float64)",
      ]
    `);
  });

  it("by indices that may repeat needs no array of the target's size", () => {
    const lines = optimized(`a: ${VECTOR}, ids: Tensor<"int32", ["k"]>`, "a[ids] = 1;");
    expect(lines.filter((line) => line.includes("scatter"))).toEqual(["a1 = scatter in place"]);
  });

  it("stores what is read before it and used after it, and so needs no copy", () => {
    expect(optimized(`a: ${MATRIX}`, `const row = a[0]; a[0] = 0; return row * 2;`)).toMatchInlineSnapshot(`
      [
        "check 0 < n",
        "row = for(%i < n) a[0, %i]",
        "a1 = scatter in place",
        "  for(%i < n) [0, %i] replace 0:float64",
        "t = for(%i < n) row[%i] * 2:float64",
      ]
    `);
  });
});

describe("a loop", () => {
  it("loses the checks and clamps that its bounds make needless", () => {
    const body = "for (let i = 1; i < n; i++) a[i][i] = sum(a[`${i - 1}, :${i}`]);";
    expect(optimized(`a: ${MATRIX}`, body)).toMatchInlineSnapshot(`
      [
        "a1, i: index = loop (a2, i1: index) from (a, 1) while i1 < n",
        "  t = for() sum(%r < i1) a2[i1 - 1, %r]",
        "  a3 = scatter in place",
        "    for() [i1, i1] replace t[]",
        "  yield a3, i1 + 1",
      ]
    `);
  });

  it("makes a check on its counter once, before it", () => {
    const body = "for (let i = 1; i < steps; i++) a[i] += a[i - 1];";
    expect(optimized(`a: ${VECTOR}, steps: Int`, body)).toMatchInlineSnapshot(`
      [
        "check ((steps - 1) <= 0) | ((0 < n) & ((steps - 2) < n))",
        "check ((steps - 1) <= 0) | ((1 < n) & ((steps - 1) < n))",
        "a1, i: index = loop (a2, i1: index) from (a, 1) while i1 < steps",
        "  a3 = scatter in place",
        "    for() [i1] replace a2[i1] + a2[i1 - 1]",
        "  yield a3, i1 + 1",
      ]
    `);
  });

  it("of three nested counters becomes a product", () => {
    const body =
      "for (let i = 0; i < n; i++) for (let k = 0; k < n; k++) for (let j = 0; j < n; j++) c[i][j] += a[i][k] * a[k][j];";
    expect(optimized(`a: ${MATRIX}, c: ${MATRIX}`, body)).toMatchInlineSnapshot(`
      [
        "t = for(%i < n, %j < n) sum(%k < n) a[%i, %k] * a[%k, %j]",
        "c1 = scatter in place",
        "  for(%i < n, %j < n) [%i, %j] replace c[%i, %j] + t[%i, %j] if 0 < n",
      ]
    `);
  });

  it("over columns moves inside the recurrence that runs down them", () => {
    const body = "for (let j = 0; j < n; j++) for (let i = 1; i < n; i++) a[i][j] *= a[i - 1][j];";
    expect(optimized(`a: ${MATRIX}`, body)).toMatchInlineSnapshot(`
      [
        "a1, i: index = loop (a2, i1: index) from (a, 1) while i1 < n",
        "  a3 = scatter in place",
        "    for(%j < n) [i1, %j] replace a2[i1, %j] * a2[i1 - 1, %j]",
        "  yield a3, i1 + 1",
      ]
    `);
  });

  it("is cut round the one turn that the others depend on", () => {
    const body = "for (let k = 0; k < n; k++) for (let j = 0; j < n; j++) a[j] += a[k];";
    expect(optimized(`a: ${VECTOR}`, body)).toMatchInlineSnapshot(`
      [
        "a1, k: index = loop (a2, k1: index) from (a, 0) while k1 < n",
        "  a3 = scatter in place",
        "    for(%j < k1) [%j] replace a2[%j] + a2[k1]",
        "  a4 = scatter in place",
        "    for(%j < 1) [k1] replace a3[k1] + a3[k1]",
        "  a5 = scatter in place",
        "    for(%j < n - k1 - 1) [k1 + %j + 1] replace a4[k1 + %j + 1] + a4[k1]",
        "  yield a5, k1 + 1",
      ]
    `);
  });
});
