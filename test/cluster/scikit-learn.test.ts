import { join } from "node:path";
import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { fashionMnist, python } from "../../scripts/requirements.mjs";
import { execute, scratchFolder } from "../support/command.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";

async function fromPeer(names, ...args) {
  const folder = scratchFolder();
  const { status, stderr } = await execute(python, [join(import.meta.dirname, "peers.py"), folder, ...args]);
  expect(status, stderr).toBe(0);
  return Object.fromEntries(
    await Promise.all(names.map(async (name) => [name, await t.io.load(join(folder, `${name}.npz`))])),
  );
}

const SMALL = ["iris", "wine", "digits"];
let small;
const smallSet = async (name) => (await (small ??= fromPeer(SMALL)))[name];

async function expectAsLloyd({ points, start, centers, labels, inertia }) {
  const model = await new t.cluster.KMeans({ init: start, tol: 0 }).fit(points);
  expect(await model.labels.data()).toEqual(await labels.data());
  expect(await t.max(t.abs(t.sub(model.clusterCenters, centers))).item()).toBeLessThan(1e-10);
  expect(model.inertia / (await inertia.item())).toBeCloseTo(1, 10);
}

async function medianInertia(points, nClusters, seeds) {
  const found = [];
  for (let randomState = 0; randomState < seeds; randomState++)
    found.push((await new t.cluster.KMeans({ nClusters, init: "probability_based", randomState }).fit(points)).inertia);
  found.sort((a, b) => a - b);
  return (found[(seeds - 1) >> 1] + found[seeds >> 1]) / 2;
}

describe("beside scikit-learn", { ...requires("statisticsPeers", "llvm"), ...fullTierOnly }, () => {
  it.for(SMALL)("finds the same clusters in %s from the same start", async (name) =>
    expectAsLloyd(await smallSet(name)),
  );

  it("finds the same clusters in Fashion-MNIST", requires("fashionMnist"), async () => {
    await expectAsLloyd((await fromPeer(["fashion"], fashionMnist)).fashion);
  });

  it.for(SMALL)("ends within a hundredth of its median inertia on %s, over 20 seeds", async (name) => {
    const { points, start, medianInertia: expected } = await smallSet(name);
    expect((await medianInertia(points, start.shape[0], 20)) / (await expected.item())).toBeLessThan(1.01);
  });

  it("does as well by k-means‖", async () => {
    const { points, medianInertiaOf128: expected } = await smallSet("digits");
    expect((await medianInertia(points, 128, 3)) / (await expected.item())).toBeLessThan(1.01);
  });
});
