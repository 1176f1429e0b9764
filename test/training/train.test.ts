import { setTimeout } from "node:timers/promises";
import * as t from "tensorc";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { deviceNamed } from "../../src/runtime/targets/registry.js";
import { fullTierOnly } from "../support/tiers.js";
import { Residual } from "./modules.tensor.js";
import { greatestGap, plainNetwork, points, problem, reasonOf, statefulNetwork, weightsOf } from "./problem.js";

const { nn, optim, data } = t;

beforeEach(() => t.setDefaultDevice("js"));

async function rowsOf(loader) {
  const batches = [];
  for await (const [x] of loader) batches.push(await x.toArray());
  return batches;
}

describe("a module", () => {
  it("of one's own names its parameters by its fields, and learns", fullTierOnly, async () => {
    const options = problem({ network: () => new Residual(), epochs: 10 });
    const before = options.model.parameters();
    expect(Object.keys(before)).toEqual(["inner.weight", "inner.bias", "heads.0.weight", "heads.0.bias", "gain"]);
    const { loss } = await t.train(options);
    expect(loss[9]).toBeLessThan(loss[0] / 4);
    expect(before.gain.toArraySync()).toEqual([1, 1, 1, 1]);
    expect(options.model.gain.toArraySync()).not.toEqual([1, 1, 1, 1]);
    options.model.resetParameters();
    expect(options.model.gain.toArraySync()).toEqual([1, 1, 1, 1]);
  });

  it("that is used twice has one set of parameters", () => {
    const layer = nn.dense(2, 2);
    expect(Object.keys(nn.sequential(layer, nn.relu(), layer).parameters())).toEqual(["0.weight", "0.bias"]);
  });

  it("is followed by a compiled function that closes over it, and can be what grad differentiates by", () => {
    const layer = nn.dense(1, 1, { bias: false });
    const forward = t.jit((x) => layer.forward(x));
    forward(t.ones([1]));
    layer.setParameters({ weight: t.tensor([[3]]) });
    expect(forward(t.tensor([2])).toArraySync()).toEqual([6]);
    expect(
      t
        .grad((model) => t.sum(model.forward(t.tensor([2]))))(layer)
        .weight.toArraySync(),
    ).toEqual([[2]]);
  });

  it("refuses parameters that do not fit, and keeps its own", () => {
    const layer = nn.dense(1, 2);
    const before = weightsOf(layer);
    const bias = t.zeros([2]);
    expect(() => layer.setParameters({ bias, weight: t.zeros([2, 1]) })).toThrow(
      '"weight" must have shape [1, 2], but it has [2, 1]',
    );
    expect(() => layer.setParameters({ bias, w: bias })).toThrow('no parameter "w"');
    expect(weightsOf(layer)).toEqual(before);
  });

  it("drops elements only in training mode, and keeps their mean", () => {
    const [model, x] = [nn.sequential(nn.dropout(0.25)), t.ones([20_000])];
    t.random.seed(1);
    const dropped = model.train().forward(x);
    expect(t.mean(t.equal(dropped, 0)).itemSync()).toBeCloseTo(0.25, 1.7);
    expect(t.max(dropped).itemSync()).toBeCloseTo(4 / 3);
    expect(t.min(model.eval().forward(x)).itemSync()).toBe(1);
  });
});

describe("a loader", () => {
  it("gives each row once an epoch, in a new order that its seed fixes", async () => {
    const make = () => data.loader([t.arange(10)], { batchSize: 4, shuffle: true, seed: 5 });
    const loader = make();
    const [first, second] = [await rowsOf(loader), await rowsOf(loader)];
    expect(first.map(({ length }) => length)).toEqual([4, 4, 2]);
    for (const epoch of [first, second]) expect(epoch.flat().sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(second).not.toEqual(first);
    expect(await rowsOf(make())).toEqual(first);
    expect(await rowsOf(data.loader(t.arange(3), { batchSize: 2, dropLast: true }))).toEqual([[0, 1]]);
  });

  it("asks an iterable for the next batch before this one is trained on", async () => {
    const events = [];
    async function* batches() {
      for (const number of [1, 2, 3]) {
        events.push(`load ${number}`);
        await setTimeout(1);
        yield points(4);
      }
    }
    await t.train(
      problem({ data: data.loader(batches), epochs: 1, onStep: ({ step }) => events.push(`step ${step}`) }),
    );
    expect(events).toEqual(["load 1", "load 2", "step 1", "load 3", "step 2", "step 3"]);
  });

  it("refuses what is no data", async () => {
    expect(() => data.loader([t.zeros([3, 2]), t.zeros([4])])).toThrow("their shapes are [3, 2] and [4]");
    expect(() => data.loader(t.zeros([3]), { batchSize: 0 })).toThrow("batchSize must be a whole number from 1 up");
    await expect(t.train(problem({ data: points(4) }))).rejects.toThrow("must be a loader");
    await expect(t.train(problem({ data: data.loader([points(4)].values()) }))).rejects.toThrow(
      "used up by an earlier epoch",
    );
    await expect(t.train(problem({ data: data.loader(t.zeros([0, 4])) }))).rejects.toThrow("no batches for epoch 1");
  });
});

describe("train", () => {
  it("tells of each step and epoch, and weighs a short batch by its rows", async () => {
    const [steps, kinds] = [[], []];
    const history = await t.train(
      problem({ epochs: 2, onStep: (report) => steps.push(report), onStatus: ({ kind }) => kinds.push(kind) }),
    );
    expect(kinds).toEqual(["started", "epoch", "epoch", "finished"]);
    expect(steps[11]).toEqual({ step: 12, epoch: 2, samples: 2, loss: history.stepLoss[11] });
    expect(history.loss[0]).toBeCloseTo(
      steps.slice(0, 6).reduce((sum, { loss, samples }) => sum + (loss * samples) / 42, 0),
      12,
    );
  });

  it("lowers what gradCalc gives", async () => {
    const [x, y] = points(8);
    const run = (more) =>
      t.train(
        problem({ network: plainNetwork, optimizer: optim.sgd({ lr: 0.1 }), data: data.loader([x, y]), ...more }),
      );
    const scaled = await run({
      data: data.loader([x, t.full([8], 2), y]),
      optimizer: optim.sgd({ lr: 0.2 }),
      gradCalc: ([inputs, scale, labels], loss, model) =>
        t.div(t.defaultGradCalc([inputs, labels], loss, model), t.mean(scale)),
    });
    expect(
      greatestGap(
        scaled.loss.map((loss) => 2 * loss),
        (await run()).loss,
      ),
    ).toBeLessThan(1e-6);
  });

  it("lets the program go on, and stops at its signal", async () => {
    const controller = new AbortController();
    const running = t.train(problem({ epochs: 1e9, signal: controller.signal }));
    await setTimeout(50);
    controller.abort(new Error("enough"));
    await expect(running).rejects.toThrow("enough");
  });

  it("stops at a loss of NaN, names the step, and keeps the model from before it", async () => {
    const [x, y] = points(12);
    const spoiled = t.where(t.equal(t.reshape(t.arange(12), [12, 1]), 9), NaN, x);
    let last;
    const options = problem({
      data: data.loader([spoiled, y], { batchSize: 4 }),
      onStep: () => (last = weightsOf(options.model)),
    });
    expect(await reasonOf(t.train(options))).toBe("TensorcError: at step 3, in epoch 1: the loss is NaN");
    expect(weightsOf(options.model)).toEqual(last);
  });

  it.each([
    [t.zeros([2, 4]), [0n, 3n], "crossEntropy needs labels from 0 to 2 for 3 classes, but one is 3"],
    [t.zeros([2, 4]), [-1n, 0n], "but one is -1"],
    [t.zeros([2, 4]), [0.5, 1], "but one is 0.5"],
    [t.zeros([2, 5]), [0n, 1n], "dense needs an input whose last axis has size 4, but its shape is [batch, 5]"],
    [t.zeros([2, 4]), [[0n], [1n]], "the logits are [batch, 3] and the labels [batch, 1]"],
  ])("refuses a bad batch (%#)", async (x, labels, text) => {
    const reason = await reasonOf(t.train(problem({ data: data.loader([x, t.tensor(labels, { device: x.device })]) })));
    expect(reason).toMatch(/^TensorcError: at step 1, in epoch 1: /);
    expect(reason).toContain(text);
  });

  it("takes no new memory and compiles nothing once it is under way", async () => {
    const device = deviceNamed("js");
    const [storages, allocate] = [new Set(), device.allocate.bind(device)];
    const spy = vi.spyOn(device, "allocate").mockImplementation((bytes) => {
      const storage = allocate(bytes);
      storages.add(storage);
      return storage;
    });
    const counts = [];
    const onStatus = ({ kind }) => kind === "epoch" && counts.push([storages.size, t.world.stats().kernelsCompiled]);
    await t.train(problem({ epochs: 12, onStatus })).finally(() => spy.mockRestore());
    expect(counts[11]).toEqual(counts[2]);
  });

  it("shows its loss and speed in a bar", async () => {
    vi.stubEnv("TENSORC_PROGRESS", "1");
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    await t.train(problem({ epochs: 1, onStep: ({ step }) => step === 2 && setTimeout(520) }));
    const shown = write.mock.calls.join("");
    write.mockRestore();
    expect(shown).toMatch(/Training .*% {2}loss \d\.\d+ {2}[\d,]+ samples\/s/);
  });
});

it("evalModel gives the rows in order and in evaluation mode, even from a loader that shuffles and drops", async () => {
  const [model, [x, y], reports] = [statefulNetwork(), points(21), []];
  const expected = [...model.forward(x).dataSync()];
  const loader = data.loader([x, y], { batchSize: 8, shuffle: true, dropLast: true });
  model.train();
  for (const input of [x, loader]) {
    const found = await t.evalModel(model, input, { onStatus: ({ done }) => reports.push(done) });
    expect(greatestGap([...found.dataSync()], expected)).toBeLessThan(1e-6);
  }
  expect(reports).toEqual([21, 8, 16, 21]);
  expect((await t.evalModel(model, t.zeros([0, 4]))).shape).toEqual([0, 3]);
});

it("warmup rises to the start of another schedule, which then follows", () => {
  const schedule = optim.warmup(optim.stepDecay(4, { factor: 0.5 }), 2);
  expect([0, 1, 2, 3].map(schedule)).toEqual([2, 4, 4, 2]);
});

it("a loss curve keeps a title as text, and has no more points than pixels", () => {
  const stepLoss = Array.from({ length: 200_000 }, (_, step) => 1 / (1 + step));
  const svg = t.lossCurve({ loss: [0.1], stepLoss, epochEnds: [200_000] }, { title: "<script>&" });
  expect(svg).toContain("&#60;script&#62;&#38;");
  expect(svg).not.toMatch(/<script|NaN/);
  expect(svg.length).toBeLessThan(15_000);
  expect(t.lossCurve({ loss: [], stepLoss: [], epochEnds: [] })).not.toContain("NaN");
});

it.each([
  ["float32", 1e19, 1],
  ["float32", 8e37, 1],
  ["float32", 1e19, 1e30],
  ["float64", 1e19, 1],
  ["float64", 4e307, 1],
])("clipNorm scales a %s gradient of (3, 4) × %d to at most %d, though its squares overflow", (dtype, size, limit) => {
  const model = nn.layerNorm(1, { dtype });
  model.setParameters({ weight: t.zeros([1]) });
  const state = t.prepareTraining({ model, optimizer: optim.sgd({ lr: 1, clipNorm: limit }) });
  t.update(state, { weight: t.tensor([-3 * size], { dtype }), bias: t.tensor([-4 * size], { dtype }) });
  const norm = Math.min(limit, 5 * size);
  const found = weightsOf(model).map((element) => element / norm);
  expect(greatestGap(found, [0.6, 0.8])).toBeLessThan(1e-6);
});
