import { describe, expect, it } from "vitest";
import { recordDeclared } from "../../src/compiler/compiled.js";
import { optimize } from "../../src/compiler/pipeline.js";
import { printGraph } from "../../src/ir/print.js";
import { verify } from "../../src/ir/verify.js";
import * as programs from "./programs.tensor.js";

/** The body's lines, without the sizes of this rank's part spelled out. */
const optimized = (fn, ranks = "one") =>
  printGraph(optimize(recordDeclared(fn).graph, ranks))
    .replaceAll("shardLength(n, host.rank, host.ranks)", "ownRows")
    .split("\n")
    .slice(1)
    .filter((line) => !line.includes("check "))
    .map((line) => line.slice(2));

describe("the passes", () => {
  it("drop what is unused, and compute what is repeated once", () => {
    expect(optimized(programs.repeats)).toMatchInlineSnapshot(`
      [
        "t: float32[] = for() %sum + %sum",
        "  %sum is sum(%r < n) x[%r]",
        "yield t",
      ]
    `);
  });

  it("inline elementwise producers", () => {
    expect(optimized(programs.affine)).toMatchInlineSnapshot(`
      [
        "t: float32[n] = for(%i < n) (x[%i] + 1:float32) * 2:float32",
        "yield t",
      ]
    `);
  });

  it("merge reductions over the same data", () => {
    expect(optimized(programs.siblings)).toMatchInlineSnapshot(`
      [
        "t: float32[], t1: float32[] = for() %sum, %max",
        "  %sum is sum(%r < n) x[%r]",
        "  %max is max(%r < n) x[%r]",
        "yield t, t1",
      ]
    `);
  });

  it("fuse an epilogue into a product", () => {
    expect(optimized(programs.epilogue)).toMatchInlineSnapshot(`
      [
        "t: float32[m, n] = for(%i < m, %j < n) exp(%sum)",
        "  %sum is sum(%r < k) a[%i, %r] * b[%r, %j]",
        "yield t",
      ]
    `);
  });

  it("hoist what does not change out of a loop that is entered", () => {
    expect(optimized(programs.invariant)).toMatchInlineSnapshot(`
      [
        "y: float32[n], step: index = if 0 < steps",
        "  t: float32[] = for() sum(%r < n) x[%r]",
        "  y1: float32[n], step1: index = loop (y2: float32[n], step2: index) from (x, 0) while step2 < steps",
        "    y3: float32[n] = for(%i < n) y2[%i] / t[]",
        "    yield y3, step2 + 1",
        "  yield y1, step1",
        "else",
        "  yield x, 0",
        "yield y",
      ]
    `);
  });
});

describe("the planner", () => {
  it("merges the all-reduces of partial results", () => {
    expect(optimized(programs.moments, "many")).toMatchInlineSnapshot(`
      [
        "t: float32[d], t1: float32[d] = for(%i < d) %sum, %max",
        "  %sum is sum(%r < ownRows) x[%r, %i]",
        "  %max is max(%r < ownRows) x[%r, %i]",
        "t2: float32[d], t3: float32[d] = allReduce sum max(t, t1)",
        "yield t2, t3",
      ]
    `);
  });

  it("fetches one window for all reads of a stencil", () => {
    const kinds = optimized(programs.differences, "many").map((line) => /= (exchange|for)\(/.exec(line)?.[1]);
    expect(kinds.filter(Boolean)).toEqual(["exchange", "for"]);
  });

  it("carries a scan across ranks by its totals", () => {
    expect(optimized(programs.running, "many")).toMatchInlineSnapshot(`
      [
        "t: float32[d] = for(%j < d) sum(%i < ownRows) x[%i, %j]",
        "t1: float32[d] = exclusiveScan sum(t)",
        "t2: float32[ownRows, d] split 0 = scan sum along 0 for(%i < ownRows, %j < d) where((0 < host.rank) & (%i < 1), t1[%j] + x[%i, %j], x[%i, %j])",
        "yield t2, n",
      ]
    `);
  });
});

it("the verifier finds a use without its definition", () => {
  const { graph } = recordDeclared(programs.affine);
  const broken = { ...graph, body: { ...graph.body, nodes: graph.body.nodes.slice(1) } };
  expect(() => verify(broken)).toThrow(/is used but not defined/);
});
