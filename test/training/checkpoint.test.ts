import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import * as t from "tensorc";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { fullTierOnly, sample } from "../support/tiers.js";
import { plainNetwork, points, problem, reasonOf, weightsOf } from "./problem.js";

let saveDir;

beforeEach(() => {
  t.setDefaultDevice("js");
  const folder = mkdtempSync(join(tmpdir(), "tensorc-"));
  saveDir = join(folder, "made", "here");
  onTestFinished(() => rmSync(folder, { recursive: true }));
});

const fileOf = (step) => join(saveDir, `step-${String(step).padStart(8, "0")}.safetensors`);

async function outcomeOf(options) {
  return [await t.train(options), weightsOf(options.model)];
}

it.each(sample([4, 6, 17], 1))(
  "a run goes on from step %i to the very same result, whatever it was seeded with",
  async (step) => {
    const unbroken = await outcomeOf(problem({ saveDir, saveOnStep: (at) => at === step }));
    const generator = t.random.getState();
    const options = problem({ saveDir, resume: true });
    t.random.seed(99);
    options.model.resetParameters();
    const data = t.data.loader(points(42), { batchSize: 8, shuffle: true });
    expect(await outcomeOf({ ...options, data })).toEqual(unbroken);
    expect(t.random.getState()).toEqual(generator);
  },
);

it("a run that is killed again and again comes to the result of an unbroken one", fullTierOnly, async () => {
  const start = () =>
    spawn(process.execPath, ["--import", inRoot("dist/node/register.js"), inRoot("test/training/killed.ts"), saveDir], {
      env: { ...process.env, TENSORC_TARGET: "js" },
      stdio: ["ignore", "pipe", "inherit"],
    });
  for (const milliseconds of [0, 3, 11]) {
    const child = start();
    await once(child.stdout, "data");
    await setTimeout(milliseconds);
    child.kill("SIGKILL");
    await once(child, "close");
  }
  const lines = (await start().stdout.setEncoding("utf8").toArray()).join("").trim().split("\n");
  expect(Number(lines[0])).toBeGreaterThan(3);
  expect(JSON.parse(lines.at(-1))).toEqual(await outcomeOf(problem({ epochs: 10 })));
});

it("there is a checkpoint for each epoch, which evalModel and io.load read", async () => {
  const [x] = points(5);
  const outputs = [];
  const options = problem({
    saveDir,
    onStatus: ({ kind }) => kind === "saved" && outputs.push(options.model.forward(x).toArraySync()),
  });
  await t.train(options);
  expect(readdirSync(saveDir).map((name) => join(saveDir, name))).toEqual([6, 12, 18].map(fileOf));
  const { model } = problem();
  const before = weightsOf(model);
  expect(await (await t.evalModel(model, x, { saveDir, step: 6 })).toArray()).toEqual(outputs[0]);
  expect(await (await t.evalModel(model, x, { saveDir })).toArray()).toEqual(outputs[2]);
  expect(weightsOf(model)).toEqual(before);
  const saved = await t.io.load(fileOf(18), { dataset: "4.bias" });
  expect(saved.toArraySync()).toEqual(options.model.parameters()["4.bias"].toArraySync());
  await expect(t.evalModel(model, x, { saveDir, step: 7 })).rejects.toThrow("has no checkpoint of step 7");
});

describe("runs in one folder never mix", () => {
  let warn;
  beforeEach(() => {
    warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
    return () => warn.mockRestore();
  });

  const checkpointsIn = (folder) =>
    readdirSync(folder)
      .filter((name) => name.startsWith("step-"))
      .map((name) => [name, readFileSync(join(folder, name), "latin1")]);
  const slower = (more) => problem({ saveDir, optimizer: t.optim.adam({ lr: 0.001 }), ...more });

  it("a new one moves the old one aside whole, and says so", async () => {
    await t.train(problem({ saveDir }));
    writeFileSync(join(saveDir, "notes.txt"), "mine");
    const old = checkpointsIn(saveDir);
    expect(warn).not.toHaveBeenCalled();
    const options = slower({ epochs: 1 });
    await t.train(options);
    expect(readdirSync(saveDir)).toEqual(["earlier-1", "notes.txt", "step-00000006.safetensors"]);
    expect(checkpointsIn(join(saveDir, "earlier-1"))).toEqual(old);
    expect(warn.mock.calls).toEqual([[expect.stringContaining(join(saveDir, "earlier-1"))]]);
    const [x] = points(3);
    const outputs = await t.evalModel(problem().model, x, { saveDir });
    expect(outputs.toArraySync()).toEqual((await t.evalModel(options.model, x)).toArraySync());

    await t.train(slower({ epochs: 0 }));
    expect(readdirSync(saveDir)).toEqual(["earlier-1", "earlier-2", "notes.txt"]);
  });

  it("one that goes back to an earlier step moves what followed that, once it saves", async () => {
    await t.train(problem({ saveDir }));
    const old = checkpointsIn(saveDir);
    await t.train(slower({ resume: 6, epochs: 1 }));
    expect(checkpointsIn(saveDir)).toEqual(old);
    await t.train(slower({ resume: 6, epochs: 2 }));
    expect(checkpointsIn(join(saveDir, "earlier-1"))).toEqual(old.slice(1));
    expect(checkpointsIn(saveDir)).toEqual([old[0], [old[1][0], expect.not.stringContaining(old[1][1])]]);
  });
});

describe("a checkpoint is refused by name, and nothing changes, if it", () => {
  const replacing = (from, to) => (bytes) => Buffer.from(bytes.toString("latin1").replace(from, to), "latin1");
  const flipping = (place) => (bytes) => bytes.map((byte, at) => (at === place(bytes) ? byte ^ 1 : byte));

  async function expectRefusal(text, { spoil = (bytes) => bytes, ...changed }) {
    await t.train(problem({ saveDir, epochs: 1, saveOnStep: (step) => step <= 2 }));
    writeFileSync(fileOf(2), spoil(readFileSync(fileOf(2))));
    const contents = () => readdirSync(saveDir).map((name) => readFileSync(join(saveDir, name), "latin1"));
    const options = problem({ saveDir, resume: true, ...changed });
    const before = [contents(), weightsOf(options.model)];
    const reason = await reasonOf(t.train(options));
    expect(reason).toContain(fileOf(2));
    expect(reason).toMatch(text);
    expect([contents(), weightsOf(options.model)]).toEqual(before);
  }

  it.each([
    ["is cut short", /cut short/, { spoil: (bytes) => bytes.subarray(0, -5) }],
    ["is empty", /empty|cut short/, { spoil: () => "" }],
    ["has a wrong bit in a weight", /checksum/, { spoil: flipping((bytes) => bytes.readUInt32LE() + 20) }],
    ["has a wrong count of steps", /checksum/, { spoil: replacing('"steps":2', '"steps":3') }],
    ["is of a later format", /version 2/, { spoil: replacing('"version":1', '"version":2') }],
    ["is of another model", /another model, as 0.bias is missing there/, { network: plainNetwork }],
    ["is of another optimizer", /trained with adam, and not with sgd/, { optimizer: t.optim.sgd() }],
  ])("%s", (_, text, changed) => expectRefusal(text, changed));

  it("stopped within other batches", () =>
    expectRefusal(/42 rows in batches of 8, but the data is 42 rows in batches of 5/, {
      data: t.data.loader(points(42), { batchSize: 5 }),
    }));

  it("but the one before it still serves", async () => {
    await expectRefusal(/damaged/, { spoil: flipping(({ length }) => length - 1) });
    expect(await outcomeOf(problem({ saveDir, resume: 1 }))).toEqual(await outcomeOf(problem()));
  });
});
