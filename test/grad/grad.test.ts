import * as t from "tensorc";
import { beforeEach, describe, expect, it } from "vitest";
import { optimize } from "../../src/compiler/pipeline.js";
import { allNodes } from "../../src/ir/uses.js";
import { faultOf, graphOf, load } from "../language/load.js";
import { seeds } from "../programs/generate.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly, sample } from "../support/tiers.js";
import { cases } from "./cases.js";
import { agrees, errorsOf, noise, ofGradient, randomLoss } from "./differences.js";

beforeEach(() => t.setDefaultDevice("js"));

const inputsOf = (name) => cases[name].slice(1).map((shape, at) => noise(shape, at));
const slopes = (fn, values) =>
  t
    .grad((x) => t.sum(fn(x)))(t.tensor(values))
    .toArraySync();

describe("grad matches central differences", () => {
  it.each(sample(Object.keys(cases), 8))("through %s", (name) => {
    expect(errorsOf(cases[name][0], inputsOf(name))).toSatisfy(agrees);
  });

  it.each(sample(["tanh", "div", "cumprod", "take", "a strided window", "a branch", "8 turns"], 1))(
    "twice through %s",
    (name) => expect(errorsOf(ofGradient(cases[name][0]), inputsOf(name))).toSatisfy(agrees),
  );

  it.each(seeds(12))("on random program %i", (seed) => {
    const { title, loss, inputs } = randomLoss(seed);
    expect(errorsOf(seed % 4 === 0 ? ofGradient(loss) : loss, inputs), title).toSatisfy(agrees);
  });

  it.for(seeds(3))("on cpu, for random program %i", requires("llvm"), (seed) => {
    t.setDefaultDevice("cpu");
    const { title, loss, inputs } = randomLoss(seed + 500);
    expect(errorsOf(loss, inputs), title).toSatisfy(agrees);
  });

  it("on three ranks, with random splits", { ...requires("openmpi"), ...fullTierOnly }, async () => {
    const onThree = onRanks(3, new URL("grad.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: "js" } });
    expect(await onThree("wrongGradients")).toEqual([[], [], []]);
  });
});

describe("where there is a kink or a zero", () => {
  it("equal extremes share the derivative", () => {
    expect(slopes(t.max, [1, 3, 3])).toEqual([0, 0.5, 0.5]);
  });

  it("a product's derivative is the product of the other terms", () => {
    expect(slopes(t.prod, [2, 0, 3])).toEqual([0, 6, 0]);
    expect(slopes(t.prod, [0, 5, 0])).toEqual([0, 0, 0]);
    expect(slopes(t.cumprod, [2, 0, 3, 0, 5])).toEqual([1, 8, 0, 0, 0]);
  });

  it("an infinite derivative does not reach the side that where did not choose", () => {
    expect(slopes((x) => t.sqrt(t.where(t.less(0, x), x, 0)), [4, -1])).toEqual([0.25, 0]);
  });
});

describe("what is differentiated by", () => {
  it("may be arrays and objects, whose unused tensors get zeros", () => {
    const found = t.grad(({ a, rest }) => t.sum(t.mul(a, rest[0])))({
      a: t.tensor([1, 2]),
      rest: [t.tensor([3, 4]), t.tensor([5])],
    });
    expect([found.a, ...found.rest].map((x) => x.toArraySync())).toEqual([[3, 4], [1, 2], [0]]);
  });

  it("is the first argument alone, even where the same tensor comes in another way", () => {
    const inside = t.jit((x) => t.grad((y) => t.sum(t.mul(x, y)))(x));
    expect(inside(t.tensor([1, 2])).toArraySync()).toEqual([1, 2]);
    expect(slopes((x) => t.mul(x, t.stopGradient(x)), [1, 2])).toEqual([1, 2]);
  });

  it("keeps nested derivatives apart", () => {
    const outer = t.grad((x) => t.mul(x, t.grad((y) => t.add(x, y))(x)));
    expect(outer(t.tensor(5)).itemSync()).toBe(1);
    expect(
      t
        .grad(t.grad(t.grad((x) => t.pow(x, 4))))(2)
        .itemSync(),
    ).toBe(48);
  });

  it("keeps its dtype", () => {
    expect(t.grad((x) => t.sum(t.astype(x, "float64")))(t.tensor([1])).dtype).toBe("float32");
  });
});

it("a product's gradient makes no tensor with three axes", () => {
  const graph = graphOf(`export function f(x: Tensor<"float32", ["m", "k"]>, c: Tensor<"float32", ["n", "k"]>) {
    return grad(([a, b]) => sum(tanh(matmul(a, transpose(b)) + ein\`[i,j] = (\${a}[i,f] - \${b}[j,f]) ** 2\`)))([x, c]);
  }`);
  const nodes = allNodes(optimize(graph, "one").body);
  expect(Math.max(...nodes.flatMap(({ outputs }) => outputs.map(({ shape }) => shape.length)))).toBe(2);
  expect(nodes.map(({ kind }) => kind)).not.toContain("scatter");
});

describe("a compile error points at", () => {
  const faultIn = (body, x = t.tensor([1, 2])) =>
    faultOf(() => load(`export function f(x) {\n return grad((y) => {\n ${body} })(x); }`).f(x));

  it("complex numbers", () => {
    expect(faultIn("return sum(abs(complex(y, y)));")).toMatchObject({
      reason: "grad cannot differentiate through complex numbers",
      line: 3,
      at: "abs(complex(y, y))",
    });
    const { f } = load("export const f = (x) => grad((y) => sum(y * abs(complex(stopGradient(y), 0))))(x);");
    expect(f(t.tensor([-2])).toArraySync()).toEqual([2]);
  });

  it("work on the bits of floats", () => {
    expect(faultIn("return median(y);")).toMatchObject({ reason: expect.stringMatching(/bits/), at: "median(y)" });
  });

  it("a draw that the backward pass would have to repeat", () => {
    expect(faultIn("for (let i = 0; i < y.shape[0]; i++) y = y * random.rand(2); return sum(y);")).toMatchObject({
      reason: "grad cannot differentiate a branch or a loop that draws random numbers",
      at: "random.rand(2)",
    });
  });

  it("integers, and results that are not one number", () => {
    expect(faultIn("return sum(y.w);", { w: t.tensor([1n]) }).reason).toMatch(/but w in its first argument is int64/);
    expect(faultIn("return argmax(y);")).toMatchObject({ reason: expect.stringMatching(/one of int64/), line: 2 });
    expect(faultIn("return y;").reason).toMatch(/returns one element, but its result has shape \[2\]/);
  });
});
