import { join } from "node:path";
import * as t from "tensorc";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { scratchFolder } from "../support/command.js";
import { EMULATION, useCuda } from "../support/cuda.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly, sample } from "../support/tiers.js";
import { KINDS, blobs, byHand, outcomeOf } from "./blobs.js";

const { KCluster, KMeans, KMedians } = t.cluster;
const column = (values, options = {}) => t.tensor(values, { shape: [values.length, 1], ...options });
const centersOf = async (model) => [...(await model.clusterCenters.data())];
const near = ({ labels, centers }) => ({ labels, centers: centers.map((row) => row.map((x) => expect.closeTo(x, 5))) });

useCuda();
beforeEach(() => t.setDefaultDevice("js"));

const COMPILED = [
  ["cpu", ["llvm"]],
  ["webgpu", ["webgpu"]],
  ["cuda", EMULATION],
];

describe.each([["js", []], ...sample(COMPILED, 1)])("on %s", (device, needs) => {
  it.for(sample(KINDS, 1))("%s follows the textbook", requires(...needs), async (kind) => {
    const start = blobs().slice(0, 4);
    expect(await outcomeOf(kind, { init: t.tensor(start) }, { device })).toEqual(near(byHand(kind, blobs(), start)));
  });
});

it("starts from the same rows on webgpu", { ...requires("webgpu"), ...fullTierOnly }, async () => {
  const options = { init: "k-means++", maxIter: 0 };
  expect(await outcomeOf("KMeans", options, { device: "webgpu" })).toEqual(await outcomeOf("KMeans", options));
});

describe("hard data", () => {
  it("counts a point at the origin like any other", async () => {
    expect(await centersOf(await new KMedians({ nClusters: 1 }).fit(column([0, 0, 3])))).toEqual([0]);
  });

  it("tells 10000 from 10001 in float32, and averages many such points well", async () => {
    const apart = await new KMeans({ nClusters: 2, init: "k-means++" }).fit(column([10000, 10001, 10000, 10001]));
    expect([(await centersOf(apart)).sort(), apart.inertia]).toEqual([[10000, 10001], 0]);
    const many = column(Array.from({ length: 100_000 }, (_, row) => 10000 + (row % 4 === 0)));
    expect(await centersOf(await new KMeans({ nClusters: 1 }).fit(many))).toEqual([10000.25]);
  });

  it.for(KINDS)("%s restarts empty clusters at the farthest points", async (kind) => {
    const model = await new t.cluster[kind]({ init: column([0, 500, 900]) }).fit(column([0, 0, 0, 40, 40, -20]));
    expect([await centersOf(model), model.inertia]).toEqual([[0, 40, -20], 0]);
  });

  it.for(["random", "k-means++"])("warns and ends, from %s, with fewer distinct points than clusters", async (init) => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const model = await new KMeans({ nClusters: 4, init, randomState: 1 }).fit(column([0.1, 0.1, 0.1, 0.7, 0.7, 0.7]));
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/only 2 of 4 clusters .* no more distinct points/)]]);
    expect([model.inertia, model.nIter < 5, (await centersOf(model)).every(Number.isFinite)]).toEqual([0, true, true]);
  });

  it.for([
    ["uint8", "float32"],
    ["int64", "float32"],
    ["float64", "float64"],
  ])("gives %s data centres of %s", async ([dtype, wanted]) => {
    const model = await new KMeans({ init: column([0, 200]) }).fit(column([0, 1, 254, 255], { dtype }));
    expect([model.clusterCenters.dtype, await centersOf(model), model.inertia]).toEqual([wanted, [0.5, 254.5], 1]);
  });
});

describe("a model", () => {
  const x = () => t.tensor(blobs());

  it("starts from distinct rows, and leaves the global generator alone", async () => {
    const before = t.random.getState();
    const model = await new KMeans({ nClusters: 5, maxIter: 0, randomState: 1 }).fit(column([1, 2, 3, 4, 5]));
    expect((await centersOf(model)).sort()).toEqual([1, 2, 3, 4, 5]);
    expect(t.random.getState()).toEqual(before);
  });

  it("follows the global seed if it has none of its own", async () => {
    const start = async (seed) => (t.random.seed(seed), centersOf(await new KMeans({ maxIter: 0 }).fit(x())));
    expect(await start(1)).toEqual(await start(1));
    expect(await start(1)).not.toEqual(await start(2));
  });

  it("reports each step, and keeps the best of its starts", async () => {
    const runs = [[], [], [], []];
    const onIteration = ({ run, iteration, inertia }) => (runs[run][iteration - 1] = inertia);
    const model = await new KMeans({ nClusters: 7, nInit: 4, randomState: 0, onIteration }).fit(x());
    const best = runs.toSorted((a, b) => a.at(-1) - b.at(-1))[0];
    expect([model.inertia, model.functionalValue, model.nIter]).toEqual([best.at(-1), best.at(-1), best.length]);
    expect(new Set(runs.map((run) => run.at(-1))).size).toBe(4);
    for (const run of runs) expect(run).toEqual(run.toSorted((a, b) => b - a));
  });

  it("stops at the first step that gains less than tol, with the labels and inertia of the last centres", async () => {
    const seen = [];
    const options = { nClusters: 9, randomState: 3 };
    await new KMeans({ ...options, tol: 0, onIteration: ({ inertia }) => seen.push(inertia) }).fit(x());
    const model = await new KMeans({ ...options, tol: 0.03 }).fit(x());
    expect(model.nIter).toBe(1 + seen.findIndex((inertia, at) => inertia > 0.97 * seen[at - 1]));
    expect(model.nIter).toBeLessThan(seen.length);
    expect(await model.predict(x()).data()).toEqual(await model.labels.data());
    expect((await t.sum(t.square(t.min(model.transform(x()), { axis: 1 }))).item()) / model.inertia).toBeCloseTo(1, 5);
  });

  it("rejects with the reason of an abort, and stays unfitted", async () => {
    const [controller, model] = [new AbortController(), new KMeans({ randomState: 0 })];
    const onIteration = vi.fn(() => controller.abort(new Error("enough")));
    await expect(model.fit(x(), { signal: controller.signal, onIteration })).rejects.toThrow("enough");
    expect(onIteration).toHaveBeenCalledTimes(1);
    expect(() => model.inertia).toThrow(/has not been fitted/);
  });

  it("takes a metric and an update of the user's own", async () => {
    const metric = (points, centers) => t.ein`[i,j] = max(f) abs(${points}[i,f] - ${centers}[j,f])`;
    const update = (points, labels, centers) =>
      t.ein`[j,f] = max(i) ${labels}[i] == ${t.arange(centers.shape[0])}[j] ? ${points}[i,f] : -1e9`;
    const model = new KCluster({ metric, update, init: t.tensor([[0, 0], [9, 9]]) }); // prettier-ignore
    expect(await (await model.fitPredict(t.tensor([[0, 2], [1, 0], [8, 9], [9, 6]]))).toArray()).toEqual([0n, 0n, 1n, 1n]); // prettier-ignore
    expect([await centersOf(model), model.functionalValue]).toEqual([[1, 2, 9, 9], 1 + 2 + 1 + 3]);
  });

  it("can be driven step by step", async () => {
    const [model, points] = [new KMedians({ init: column([0, 9]) }), column([0, 1, 4, 8])];
    model.initialize(points);
    const { labels, functionalValue } = model.assign(points);
    expect([await labels.toArray(), await functionalValue.item()]).toEqual([[0n, 0n, 0n, 1n], 6]);
    expect(await model.update(points, labels).toArray()).toEqual([[1], [8]]);
  });

  it("comes back from a file, which is refused by another kind or version", async () => {
    const path = join(scratchFolder(), "model.safetensors");
    const model = await new KMeans({ nClusters: 3, randomState: 5 }).fit(x());
    await model.save(path);
    const loaded = await KMeans.load(path);
    expect([loaded.nClusters, loaded.inertia, loaded.nIter]).toEqual([3, model.inertia, model.nIter]);
    expect(await loaded.predict(x()).data()).toEqual(await model.labels.data());
    expect(await centersOf(await loaded.fit(x()))).toEqual(await centersOf(model));
    await expect(KMedians.load(path)).rejects.toThrow(/it holds a KMeans, not a KMedians/);
    await t.io.save(path, { model: t.tensor(new TextEncoder().encode('{"format":"tensorc.cluster","version":2}')) });
    await expect(KMeans.load(path)).rejects.toThrow(/format version 2/);
    await t.io.save(path, x());
    await expect(KMeans.load(path)).rejects.toThrow(/not a clustering model/);
  });

  const fit = (options, points = column([1, 2, 3])) => new KMeans({ nClusters: 2, ...options }).fit(points);

  it.for([
    [() => fit({}, column([1, NaN, 3])), /the data must be finite, but row 1 has NaN or an infinity/],
    [() => fit({}, column([1, 2, -Infinity])), /row 2 has NaN or an infinity/],
    [() => fit({ nClusters: 1 }, column([-1e30, 1e30])), /add up to Infinity in float32/],
    [() => fit({ nClusters: 4 }), /cannot be 4 clusters of 3 rows/],
    [() => fit({ nClusters: 0 }), /nClusters must be a whole number, 1 or more, but it is 0/],
    [() => fit({ init: t.ones([2, 2]) }), /must have the shape \[2, 1\], .* but it is \[2, 2\]/],
    [() => fit({ init: column([0, NaN]) }), /the centres in init must be finite/],
    [() => fit({ init: "kmeans" }), /init must be "random", .* but it is "kmeans"/],
    [() => fit({ init: "batchparallel" }), /needs data that is split by rows/],
    [() => new t.cluster.KMedoids({ init: "batchparallel" }), /does not work for KMedoids/],
    [() => fit({ maxIters: 3 }), /KMeans has no option "maxIters"/],
    [() => fit({}, t.ones([3])), /a point in each row, but this has the shape \[3\]/],
    [() => fit({}, [[1], [2]]), /fit takes a tensor/],
    [() => new KMeans().predict(column([1])), /predict needs a fitted model/],
    [async () => (await fit({})).predict(t.ones([2, 2])), /given 2 features, but the model has 1/],
    [async () => (await fit({})).predict(column([0, NaN])), /row 1 has NaN/],
    [() => new KCluster({}), /metric must be a function/],
    [() => new KCluster({ nClusters: 2, metric: (a) => a }).fit(column([1, 2, 3])), /metric must return the shape/],
  ])("refuses %s", ([call, message]) => expect((async () => call())()).rejects.toThrow(message));
});

describe("on ranks", { ...requires("openmpi"), ...fullTierOnly }, () => {
  const onFour = onRanks(4, new URL("cluster.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: "js" } });
  const labelsAlone = () =>
    Promise.all(KINDS.map(async (kind) => (await outcomeOf(kind, { init: "k-means++" })).labels));

  it("gives the same labels on 1, 2, 3 and 4", async () => {
    const expected = await labelsAlone();
    expect(await onFour("labels")).toEqual(Array(4).fill([...expected, ...expected, ...expected]));
  });

  it("picks the same random rows, and the same by k-means‖", async () => {
    expect((await onFour("starts"))[3]).toEqual([
      await outcomeOf("KMeans", { init: "random", maxIter: 0 }),
      await outcomeOf("KMeans", { init: "k-means++", nClusters: 128, maxIter: 0 }),
    ]);
  });

  it("takes data that is split by columns", async () => {
    expect((await onFour("byColumns"))[3]).toEqual(near(await outcomeOf("KMeans", { init: "k-means++" })));
  });

  it("starts batch-parallel, though a shard has fewer rows than clusters, or none", async () => {
    expect(await onFour("batchParallel")).toEqual(Array(4).fill([[1, 10.5], [0.5, 10]])); // prettier-ignore
  });

  it("sends one message a step", async () => expect(await onFour("messages")).toEqual(Array(4).fill([4, 4])));

  it("stops all when one is aborted", async () => expect(await onFour("aborted")).toEqual(Array(4).fill("AbortError")));

  it("runs two fits at once", async () => {
    expect(await onFour("twoAtOnce")).toEqual(Array(4).fill((await labelsAlone()).slice(0, 2)));
  });

  it("tells all of one's NaN", async () => {
    expect(await onFour("notFinite")).toEqual(Array(4).fill(expect.stringMatching(/row 3 has NaN/)));
  });
});
