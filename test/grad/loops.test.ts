import * as t from "tensorc";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { optimize } from "../../src/compiler/pipeline.js";
import { allNodes } from "../../src/ir/uses.js";
import { Host } from "../../src/runtime/calls/host.js";
import { countNodes, graphOf, load } from "../language/load.js";
import { EMULATION, useCuda } from "../support/cuda.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly, sample } from "../support/tiers.js";
import { agrees, errorsOf, noise, ofGradient } from "./differences.js";
import { BUDGETS, inputsOf, loopCases, withBudget } from "./loop-cases.js";
import * as loops from "./loops.tensor.js";

beforeEach(() => t.setDefaultDevice("js"));
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const under = (budgets, names = Object.keys(loopCases)) =>
  budgets.flatMap((budget) => names.map((name) => [name, budget]));
/** The sparse matrix is on js. */
const dense = Object.keys(loopCases).filter((name) => !name.includes("sparse"));
const errorsUnder = (budget, name, derive = (loss) => loss) =>
  withBudget(BUDGETS[budget], () => errorsOf(derive(loopCases[name][0]), inputsOf(name)));

describe("the gradient of a loop matches central differences", () => {
  it.each(sample(under(["usual", "small"]), 1))("through %s, with the %s budget", (name, budget) =>
    expect(errorsUnder(budget, name)).toSatisfy(agrees),
  );

  it.each(sample(under(Object.keys(BUDGETS)), 4))("in launches, through %s, with the %s budget", (name, budget) => {
    vi.stubEnv("TENSORC_SINK", "0");
    expect(errorsUnder(budget, name)).toSatisfy(agrees);
  });

  it.for(sample(under(["usual", "small"], dense), 1))(
    "on cpu, through %s, with the %s budget",
    requires("llvm"),
    ([name, budget]) => {
      t.setDefaultDevice("cpu");
      expect(errorsUnder(budget, name)).toSatisfy(agrees);
    },
  );

  const twice = ["Cholesky's factorization", "slices that grow", "an inner loop that ends by its data", "a stencil"];
  it.for(under(["usual", "small"], twice))("twice through %s, with the %s budget", fullTierOnly, ([name, budget]) =>
    expect(errorsUnder(budget, name, ofGradient)).toSatisfy(agrees),
  );

  it.for(["usual", "small"])(
    "on three ranks, with the %s budget",
    { ...requires("openmpi"), ...fullTierOnly },
    async (budget) => {
      const env = { TENSORC_TARGET: "js", TENSORC_TAPE_BYTES: BUDGETS[budget] };
      const onThree = onRanks(3, new URL("loops.ranks.ts", import.meta.url), { env });
      expect(await onThree("wrongGradients")).toEqual([[], [], []]);
    },
  );
});

describe("the gradient of y ← sin y, in closed form", () => {
  const { f } = load(`export function f(x: Tensor<"float64", ["n"]>, turns: Int) {
    return grad((y) => { for (let i = 0; i < turns; i++) y = sin(y); return sum(y); })(x);
  }`);

  it("is right for every number of stretches, and a last one of any length", () => {
    for (let turns = -1; turns <= 90; turns++) {
      let [y, slope] = [0.7, 1];
      for (let i = 0; i < turns; i++) [y, slope] = [Math.sin(y), slope * Math.cos(y)];
      const found = withBudget("24", () => f(t.tensor([0.7], { dtype: "float64" }), turns));
      expect(found.itemSync(), `${turns} turns`).toBeCloseTo(slope, 12);
    }
  });
});

/** The sizes of all that a gradient allocates or copies, with a launch for each node, so that none of it is hidden. */
function allocationsOf(gradient, ...args) {
  vi.stubEnv("TENSORC_SINK", "0");
  const allocate = vi.spyOn(Host.prototype, "allocate").mockClear();
  gradient(...args);
  return allocate.mock.calls.map(([bytes]) => bytes);
}

const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

describe("the backward pass costs what the turns do", () => {
  it.each([
    ["reading x[i]", loops.elements, (n) => [[n]]],
    ["filling out[t]", loops.filling, (n) => [[n, 2, 3], [3, 3], [3]]],
    [
      "a sweep in place",
      (inputs) => loops.relaxing(inputs, 2),
      (n) => [
        [n, 5],
        [n, 5],
      ],
    ],
    ["reading through views", loops.rearranged, (n) => [[n, 3]]],
  ])("in %s, twice the turns allocate twice the bytes", (_, loss, shapesFor) => {
    const gradient = t.grad(loss);
    const [once, twice] = [100, 200].map((n) =>
      total(
        allocationsOf(
          gradient,
          shapesFor(n).map((shape) => noise(shape, 1)),
        ),
      ),
    );
    expect(twice / once).toBeGreaterThan(1.9);
    expect(twice / once).toBeLessThan(2.1);
  });

  it("Cholesky's memory grows as its matrix, and its traffic as its work", () => {
    const [small, large] = [30, 60].map((n) => allocationsOf(t.grad(loops.cholesky), [noise([n, n], 1)]));
    const largest = (sizes) => sizes.reduce((a, b) => Math.max(a, b));
    expect(largest(large) / largest(small)).toBeLessThanOrEqual(4);
    expect(total(large) / total(small)).toBeLessThan(8);
  });

  it("reading x[i] adds in place", () => {
    const graph = graphOf(`export function f(x: Tensor<"float32", ["n", "d"]>, i: Int, j: Int) {
      return grad((y) => sum(sin(y[i]) * y[j] * y["3:4"]))(x);
    }`);
    const whole = allNodes(optimize(graph, "one").body).filter(
      ({ outputs }) => outputs[0]?.shape[0] === graph.parameters[0].shape[0],
    );
    expect(whole.filter(({ kind }) => kind === "compute")).toEqual([]);
    expect(whole.filter(({ isInPlace }) => isInPlace)).toHaveLength(2);
  });

  const network = `export function f(xs: Tensor<"float32", [50, 4, 8]>, w: Tensor<"float32", [8, 8]>) {
    return grad((w) => {
      let h = xs[0];
      for (let t = 1; t < 50; t++) h = tanh(xs[t] + matmul(h, w));
      return sum(h);
    })(w);
  }`;

  it("a counted loop runs once each way, with one product in a turn, and the weight's after both", () => {
    const { body } = optimize(graphOf(network), "one");
    const productsIn = (nodes) => nodes.filter(({ folds }) => folds?.length > 0).length;
    const found = allNodes(body).filter(({ kind }) => kind === "loop");
    expect(found.map((loop) => productsIn(allNodes(loop.body)))).toEqual([1, 1]);
    expect(productsIn(allNodes(body))).toBe(3);
  });

  it("the fallback adds two copies of a nest, however deep", () => {
    const loopsFor = (depth) => {
      const heads = Array.from({ length: depth }, (_, at) => `for (let i${at} = 0; i${at} < n; i${at}++)`);
      const source = `export function f(x: Tensor<"float32", ["m"]>, n: Int) {
        return grad((y) => { ${heads.join(" ")} y = sin(y); return sum(y); })(x);
      }`;
      return countNodes(graphOf(source), "loop");
    };
    expect([1, 2, 3, 4].map(loopsFor)).toEqual([6, 10, 14, 18]);
  });
});

describe("the budget", () => {
  const gradient = () =>
    t.grad(load("export function f(y, n: Int) { for (let i = 0; i < n; i++) y = sin(y); return sum(y); }").f);

  it("bounds the tapes", () => {
    const largest = (bytes) => withBudget(bytes, () => Math.max(...allocationsOf(gradient(), noise([100], 1), 500)));
    expect(["", "400000", "399999", "8000", "0"].map(largest)).toEqual([400_000, 400_000, 399_200, 8000, 800]);
  });

  it("must be a whole number", () => {
    expect(() => withBudget("1 GB", () => gradient()(noise([1], 1), 2))).toThrow(
      /TENSORC_TAPE_BYTES .* but it is "1 GB"/,
    );
  });
});

it("an index out of range in a loop is an error at its line", () => {
  const { f } = load(
    "export function f(x) {\n let s = x[0];\n for (let i = 0; i < 9; i++) s = s * x[i];\n return s; }",
  );
  expect(() => t.grad(f)(noise([4], 1))).toThrow(/:3:.*is out of range for axis 0, of size 4/);
});

/** Compares a target with js, whose gradients the differences vouch for. */
async function expectAlikeOn(device, dtype, name, budget) {
  const [found, expected] = await Promise.all(
    [device, "js"].map((target) => {
      t.setDefaultDevice("js");
      const inputs = inputsOf(name).map((x) => t.astype(x, dtype).to(target));
      t.setDefaultDevice(target);
      const gradients = withBudget(BUDGETS[budget], () => t.grad(loopCases[name][0])(inputs));
      return Promise.all(gradients.map(async (gradient) => [...(await gradient.data())]));
    }),
  );
  expect(found.flat()).toEqual(expected.flat().map((slope) => expect.closeTo(slope, dtype === "float64" ? 9 : 3)));
}

const onGpus = under(
  ["usual", "small"],
  Object.keys(loopCases).filter((name) => /keeps|grow|decays|pivot/.test(name)),
);

describe("on webgpu", { ...requires("webgpu"), ...fullTierOnly }, () => {
  it.for(onGpus)("through %s, with the %s budget", ([name, budget]) =>
    expectAlikeOn("webgpu", "float32", name, budget),
  );
});

describe("on cuda", { ...requires(...EMULATION), ...fullTierOnly }, () => {
  useCuda();
  it.for(onGpus.slice(2, 6))("through %s, with the %s budget", ([name, budget]) =>
    expectAlikeOn("cuda", "float64", name, budget),
  );
});
