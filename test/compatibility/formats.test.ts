// Holds this release to the files that earlier ones stored. record.ts wrote the folders format-1 and format-2.
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as t from "tensorc";
import { beforeEach, describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { requireFormat } from "../../src/staging.js";
import { scratchFolder } from "../support/command.js";
import { EMULATION, useCuda } from "../support/cuda.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { callAll, callAssigning, draws, training } from "./uses.js";

const here = (...names) => inRoot("test", "compatibility", ...names);
const outcomes = JSON.parse(readFileSync(here("format-1", "outcomes.json"), "utf8"));
const closeTo = (numbers) => numbers.map((number) => expect.closeTo(number, 5));

const RESULTS = {
  offsets: [10, 20],
  centered: [
    [9, 18],
    [11, 22],
  ],
  halved: [[0.5, 1], 3],
  refusals: ["the limit -1 is never reached", expect.stringContaining("out of range")],
  product: [4, 2, 24],
  noise: outcomes.draws.uniform,
};

useCuda();
beforeEach(() => t.setDefaultDevice("js"));

describe("in format 1", () => {
  for (const [device, ...needs] of [["js"], ["cpu", "llvm"], ["webgpu", "webgpu"], ["cuda", ...EMULATION]]) {
    it(`a bundle's kernels run on ${device}`, requires(...needs), async () => {
      const { total } = await import("./format-1/kernel.tensor.js");
      const count = 200_001;
      const result = total(t.tensor(new Float32Array(count).fill(2), { device }), 0.5);
      expect([result.device, await result.item()]).toEqual([device, count]);
    });
  }

  it("a bundle's host programs run", async () => {
    expect(await callAll(await import("./format-1/program.tensor.js"))).toEqual(RESULTS);
  });

  it("they run on two ranks", requires("openmpi"), async () => {
    expect(await onRanks(2, new URL("bundle.ranks.ts", import.meta.url))("calls")).toEqual([RESULTS, RESULTS]);
  });

  it("a module that compiles when it is called runs, and one of a later format is refused", async () => {
    expect(await callAll(await import("./format-1/program.staged.js"))).toEqual(RESULTS);
    expect(() => requireFormat(99, "a.tensor.ts")).toThrow("a.tensor.ts was built in staging format 99, but");
  });

  it("a checkpoint goes on as its run did", async () => {
    const saveDir = scratchFolder();
    copyFileSync(here("format-1", "step-00000004.safetensors"), join(saveDir, "step-00000004.safetensors"));
    const options = training();
    options.model.resetParameters();
    const { stepLoss } = await t.train({ ...options, saveDir, resume: true, saveOnStep: () => false });
    expect(stepLoss).toEqual(closeTo(outcomes.stepLoss));
  });

  it("a clustering model loads", async () => {
    const model = await t.cluster.KMeans.load(here("format-1", "k-means.safetensors"));
    expect([await model.clusterCenters.toArray(), model.inertia]).toEqual([[[1], [9]], 6]);
    expect(await model.predict(t.tensor([[6], [4]])).toArray()).toEqual([1n, 0n]);
  });

  it("a state of the generator gives the same draws", async () => {
    expect(await draws()).toEqual({ ...outcomes.draws, normal: closeTo(outcomes.draws.normal) });
  });
});

const ASSIGNED = { state: [true, [1, 2, 3], [0, 1, 2], 1], calls: 1, summed: [1, 3, 6, 4] };

it("the source of the stored programs that assign gives what they must", async () => {
  expect(await callAssigning(await import("./assigning.tensor.js"))).toEqual(ASSIGNED);
});

describe("in format 2", () => {
  const stored = (name) => import(/* @vite-ignore */ here("format-2", name));

  for (const [device, ...needs] of [["js"], ["cpu", "llvm"], ["webgpu", "webgpu"], ["cuda", ...EMULATION]]) {
    it(`a bundle assigns on ${device}`, requires(...needs), async () => {
      const bundle = await stored("assigning.tensor.js");
      t.setDefaultDevice(device);
      expect(await callAssigning(bundle)).toEqual(ASSIGNED);
    });
  }

  it("a bundle's host programs run", async () => {
    expect(await callAll(await stored("program.tensor.js"))).toEqual(RESULTS);
  });

  it("modules that compile when they are called run", async () => {
    expect(await callAll(await stored("program.staged.js"))).toEqual(RESULTS);
    expect(await callAssigning(await stored("assigning.staged.js"))).toEqual(ASSIGNED);
  });
});
