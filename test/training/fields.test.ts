// Training goes on from what a model's fields hold, and never leaves NaN in them.
import { existsSync, mkdtempSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as t from "tensorc";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { deviceNamed } from "../../src/runtime/targets/registry.js";
import { reasonOf, weightsOf } from "./problem.js";

const { nn, optim, data } = t;

beforeEach(() => t.setDefaultDevice("js"));

class Line extends nn.Module {
  weight = nn.parameter(() => t.zeros([1]));
  gain = 1;
  settings = { shift: 0 };

  forward(x) {
    return t.add(t.mul(t.mul(x, this.weight), this.gain), this.settings.shift);
  }
}

/** With x = 1 and y = 2, a step of plain descent at the rate 0.25 takes the weight halfway to 2. */
const batch = (y = 2) => [t.ones([4, 1]), t.full([4, 1], y)];
const optimizer = () => optim.sgd({ lr: 0.25 });
const valueOf = (model) => model.weight.dataSync()[0];

/** The three ways to take steps. Each calls `after` once a step is taken. */
const drivers = {
  train: ({ model, loss = nn.mse, y, steps, after, ...more }) =>
    t.train({
      model,
      loss,
      optimizer: optimizer(),
      data: data.loader(batch(y), { batchSize: 4 }),
      epochs: steps,
      onStep: after,
      ...more,
    }),
  "a loop of one's own": async ({ model, loss = nn.mse, y, steps, after }) => {
    const state = t.prepareTraining({ model, optimizer: optimizer() });
    for (let step = 1; step <= steps; step++) {
      t.update(state, t.syncGrads(t.trainStep(state, loss, batch(y)).grads));
      after?.({ step });
    }
  },
  DataParallel: async ({ model, loss = nn.mse, y, steps, after }) => {
    const parallel = new nn.DataParallel(model, { optimizer: optimizer() });
    for (let step = 1; step <= steps; step++) {
      parallel.step(loss, batch(y));
      after?.({ step });
    }
  },
};

describe.each(Object.entries(drivers))("%s", (_, drive) => {
  it("goes on from a tensor that was assigned to a field", async () => {
    const model = new Line();
    const seen = [];
    const after = () => {
      seen.push(valueOf(model));
      model.weight = t.clip(model.weight, -10, 1.25);
    };
    await drive({ model, steps: 4, after });
    expect(seen).toEqual([1, 1.5, 1.625, 1.625]);
    expect(valueOf(model)).toBe(1.25);
  });

  it("sees numbers change in fields and in their records, without compiling for each", async () => {
    const model = new Line();
    const load = vi.spyOn(deviceNamed("js"), "load");
    const [seen, compilations] = [[], []];
    const after = ({ step }) => {
      seen.push(valueOf(model));
      compilations.push(load.mock.calls.length);
      model.gain = 1 + step / 8;
      model.settings.shift = step / 16;
    };
    await drive({ model, steps: 6, after });
    let weight = 0;
    const expected = seen.map((_, done) => {
      const gain = 1 + done / 8;
      return (weight -= 0.5 * (weight * gain + done / 16 - 2) * gain);
    });
    seen.forEach((value, at) => expect(value).toBeCloseTo(expected[at], 5));
    expect(compilations[5]).toBe(compilations[1]);
  });

  it("refuses a step whose loss is finite and whose gradient is not, and keeps the model", async () => {
    const model = new Line();
    const loss = (a, b) => t.sqrt(nn.mse(a, b));
    expect(await reasonOf(drive({ model, loss, y: 0, steps: 2 }))).toMatch(
      /at step 1\b.*the gradient would make (\w+\.)?weight NaN or infinite/,
    );
    expect(valueOf(model)).toBe(0);
  });
});

it("writes no checkpoint of a step that it refuses", async () => {
  const saveDir = join(mkdtempSync(join(tmpdir(), "tensorc-")), "run");
  const loss = (a, b) => t.sqrt(nn.mse(a, b));
  await expect(drivers.train({ model: new Line(), loss, y: 0, steps: 2, saveDir })).rejects.toThrow("NaN");
  expect(existsSync(saveDir) ? readdirSync(saveDir) : []).toEqual([]);
});

it("trains a layer that takes another's place", async () => {
  const model = new (class extends nn.Module {
    line = new Line();
    forward(x) {
      return this.line.forward(x);
    }
  })();
  await drivers.train({ model, steps: 3, after: ({ step }) => void (step === 2 && (model.line = new Line())) });
  expect(valueOf(model.line)).toBe(1);
});

it("lets a compiled function follow the fields of a module that it closes over", () => {
  const model = new Line();
  const forward = t.jit((x) => model.forward(x));
  const results = [() => (model.weight = t.tensor([3])), () => (model.gain = 2), () => (model.gain = 0.5)].map(
    (change) => (change(), forward(t.ones([1])).dataSync()[0]),
  );
  expect(results).toEqual([3, 6, 1.5]);
});

describe("batchNorm in training mode moves its running statistics as PyTorch's does", () => {
  const x = () => t.tensor([[1], [3]]);
  it.each(
    Object.entries({
      "in a plain call": (layer) => () => layer.forward(x()),
      "in a compiled function that closes over it": (layer) => {
        const forward = t.jit((rows) => layer.forward(rows));
        return () => forward(x());
      },
      "in a compiled function that is given it": (layer) => {
        const forward = t.jit((model, rows) => model.forward(rows));
        return () => forward(layer, x());
      },
      "under valueAndGrad by its parameters": (layer) => () =>
        t.valueAndGrad((p) => t.sum(layer.apply(p, x())))(layer.parameters()),
      "under grad by the module": (layer) => () => t.grad((model) => t.sum(model.forward(x())))(layer),
    }),
  )("%s", (_, prepare) => {
    const layer = nn.batchNorm(1);
    layer.train();
    const call = prepare(layer);
    call();
    call();
    const [mean, variance] = weightsOf(layer).slice(2);
    expect(mean).toBeCloseTo(0.38, 6);
    expect(variance).toBeCloseTo(1.19, 6);
    layer.eval();
    call();
    expect(weightsOf(layer).slice(2)).toEqual([mean, variance]);
  });
});
