import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { evaluatorOf } from "../../src/backends/host.js";
import { backends } from "../../src/backends/index.js";
import { recordDeclared } from "../../src/compiler/compiled.js";
import { compile, optimize } from "../../src/compiler/pipeline.js";
import { boundsOf } from "../../src/ir/bounds.js";
import { hostVariable, int, sizeVariable } from "../../src/ir/expr.js";
import { add, maximum, minimum, mul, sub } from "../../src/ir/ops/index.js";
import { printExpr, printGraph } from "../../src/ir/print.js";
import { assumingPositive, totalSize } from "../../src/ir/sizes.js";
import { seeded } from "../programs/generate.js";
import * as growth from "./growth.tensor.js";

const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** A random nest of sums, minima and maxima of `base`, and the same in plain JavaScript. */
function randomSize(random, base, depth) {
  if (depth === 0) {
    const [slope, intercept] = [random.pick([0, 1, 1, 1, -1, 2]), random.below(7) - 3];
    return { expr: add(mul(base, slope), int(intercept)), at: (x) => slope * x + intercept };
  }
  const [a, b] = [randomSize(random, base, depth - 1), randomSize(random, base, random.below(depth))];
  const [op, plain] = random.pick([
    [minimum, Math.min],
    [maximum, Math.max],
    [add, (x, y) => x + y],
    [sub, (x, y) => x - y],
  ]);
  return { expr: op(a.expr, b.expr), at: (x) => plain(a.at(x), b.at(x)) + 0 };
}

describe.for([
  ["a size", sizeVariable("n"), range(0, 70)],
  ["a number of either sign", hostVariable("k", "index"), range(-70, 70)],
])("sums, minima and maxima of %s", ([, base, values]) => {
  const random = seeded(3);
  const sizes = range(0, 300).map((at) => randomSize(random, base, 1 + (at % 4)));
  const valuesOf = (expr, where = values) => {
    const evaluate = evaluatorOf([expr], [base]);
    return where.map((value) => evaluate({}, value)[0] + 0);
  };

  it("keep their values, within their bounds", () => {
    for (const { expr, at } of sizes) {
      const expected = values.map((value) => at(value) + 0);
      expect(valuesOf(expr), printExpr(expr)).toEqual(expected);
      expect(valuesOf(totalSize([expr])), printExpr(expr)).toEqual(expected);
      const [low, high] = boundsOf(expr);
      expect(expected.filter((value) => value < low || value > high)).toEqual([]);
    }
  });

  it("are one expression wherever they are one function", () => {
    const alike = new Map();
    for (const size of sizes) {
      const key = values.map(size.at).join();
      alike.set(key, [...(alike.get(key) ?? []), size]);
    }
    const repeated = [...alike.values()].filter((same) => same.length > 1);
    expect(repeated.length).toBeGreaterThan(10);
    for (const same of repeated) expect(new Set(same.map(({ expr }) => printExpr(totalSize([expr])))).size).toBe(1);
  });

  it("keep their values where another is assumed positive", () => {
    sizes.slice(1).forEach(({ expr, at }, place) => {
      const where = values.filter((value) => sizes[place].at(value) > 0);
      expect(valuesOf(assumingPositive([sizes[place].expr])(expr), where)).toEqual(where.map((value) => at(value) + 0));
    });
  });
});

function graphOf(name, count = 1) {
  growth.scale.count = count;
  return recordDeclared(growth[name]).graph;
}

describe("slices", () => {
  const body = (name) =>
    printGraph(optimize(graphOf(name), "one"))
      .split("\n")
      .slice(1, -1)
      .map((line) => line.trim());

  it("of a stencil have one size and plain subscripts, and need no check", () => {
    expect(body("laplacian")).toEqual([
      "t: float32[maximum(n - 2, 0)] = for(%i < maximum(n - 2, 0)) (x[%i] - x[%i + 1]) + x[%i + 2]",
    ]);
  });

  it("at the two ends do too", () => {
    expect(body("ends")).toEqual(["t: float32[minimum(n, 1)] = for(%i < minimum(n, 1)) x[n + %i - 1] - x[%i]"]);
  });

  it("that are joined again have the same size after any number of steps", () => {
    const sizeAfter = (count) => printExpr(graphOf("steps", count).body.results[0].shape[0]);
    expect(sizeAfter(10)).toBe(sizeAfter(1));
  });
});

describe("text grows no faster than the program", () => {
  function lengths(name, count, ranks) {
    const graph = graphOf(name, count);
    const { host, kernels } = compile(graph, ranks, backends.js.js);
    const size = printExpr(graph.body.results[0].shape.at(-1));
    return [printGraph(graph), size, host, kernels.source].map((text) => text.length);
  }

  it.for([
    ["steps", 5, "one"],
    ["splitSteps", 4, "many"],
    ["cutSteps", 5, "one"],
    ["joined", 32, "one"],
    ["appended", 36, "one"],
    ["stacked", 32, "one"],
    ["padded", 3, "one"],
  ])("for %s", ([name, count, ranks]) => {
    const few = lengths(name, count, ranks);
    // Three times the program, with room for longer names. A square would be nine times as long.
    lengths(name, 3 * count, ranks).forEach((length, at) => expect(length, `text ${at}`).toBeLessThan(5 * few[at]));
  });
});

describe("values", () => {
  it("of ten smoothing steps are right at every short length", () => {
    growth.scale.count = 10;
    for (const length of range(0, 6)) {
      const start = range(0, length).map((at) => at * at);
      const step = (y) => [...y.slice(0, 1), ...y.slice(2).map((next, at) => (next + y[at]) / 2), ...y.slice(-1)];
      const expected = range(0, 10).reduce(step, start);
      expect([...growth.steps(t.tensor(Float32Array.from(start), { device: "js" })).dataSync()]).toEqual(expected);
    }
  });

  it("of 300 joined tensors are in order", () => {
    const parts = range(0, 300).map((at) => range(at, at + (at % 4)));
    const tensors = parts.map((part) => t.tensor(Int32Array.from(part), { device: "js" }));
    expect([...t.concat(tensors).dataSync()]).toEqual(parts.flat());
  });

  it("of ten padded axes are in place", () => {
    const x = t.tensor(Int32Array.from(range(1, 5)), { shape: [2, 1, 1, 1, 1, 1, 1, 1, 1, 2], device: "js" });
    const found = t.pad(x, [[1, 1]]).dataSync();
    const middle = range(0, 8).reduce((offset) => 3 * offset + 1, 0);
    const placeOf = (row, column) => ((row + 1) * 3 ** 8 + middle) * 4 + column + 1;
    const expected = new Int32Array(4 * 3 ** 8 * 4);
    range(0, 4).forEach((at) => (expected[placeOf(at >> 1, at & 1)] = at + 1));
    expect(Buffer.from(found.slice().buffer).equals(Buffer.from(expected.buffer))).toBe(true);
  });
});
