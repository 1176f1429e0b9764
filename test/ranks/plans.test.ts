import { describe, expect, it } from "vitest";
import { explainModule } from "../../src/compiler/explain/index.js";
import { scratchFolder, tensorc } from "../support/command.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";
import { dimsOf } from "./plan-cases.js";
import * as plans from "./plans.tensor.js";

const onFour = onRanks(4, new URL("plans.ranks.ts", import.meta.url));
const explain = (name, ranks, dims = dimsOf[name]) =>
  explainModule({ [name]: plans[name] }, { ranks, dims }).functions[0];
const sentBy = async (name) => (await onFour("traffic")).map((all) => all[name]);
const ROW = 5 * 4;

describe("on four ranks, with rows split", requires("openmpi"), () => {
  it.for([
    ["chain", 0, 0],
    ["standardize", 2, 2 * ROW],
    // Before the loop and in its one step: totals, counts and inertia, and then a flag.
    ["kmeans", 2, 2 * (3 * ROW + 3 * 4 + 4) + 1],
    ["running", 1, ROW],
    ["tall", 0, 0],
    ["gram", 1, 5 * ROW],
    ["splitGram", 1, 5 * ROW],
    ["normalizedOften", 1, 4],
  ])("%s takes %i collectives, of %i bytes", async ([name, collectives, bytes]) => {
    expect(await sentBy(name)).toMatchObject(Array(4).fill({ collectives, bytes }));
  });

  it("a stencil sends only rows next to the edges of a shard", async () => {
    for (const { bytes } of await sentBy("smooth")) expect(bytes).toBeLessThanOrEqual(3 * 2 * ROW);
  });

  it.for(Object.keys(dimsOf))("%s agrees with one rank, and sends what explain says", async (name) => {
    const { sentPerCall, loops } = explain(name, 4);
    for (const [rank, { bytes, error }] of (await sentBy(name)).entries()) {
      const open = loops.filter(({ iterations }) => iterations === null);
      const said = open.reduce((sum, loop) => sum + loop.sentPerIteration.byRank[rank], sentPerCall.byRank[rank]);
      expect(error).toBeLessThan(1e-5);
      expect(sentPerCall.isUpperBound).toBe(name === "lookUp");
      if (sentPerCall.isUpperBound) expect(bytes).toBeLessThanOrEqual(said);
      else expect(bytes).toBe(said);
    }
  });

  it("empty shards take no part in a result", async () => {
    const expected = { max: 1, mean: 5.5, running: [1, 3, 6], firstNan: 1n, firstOfEquals: 0n };
    expect(await onFour("emptyShards")).toEqual(Array(4).fill(expected));
  });

  it("an index that is out of range on one rank throws on all, and they stay in step", async () => {
    expect(await onFour("badIndex")).toEqual(Array(4).fill(["index 99 is out of range for an axis of size 8", 28n]));
  });

  it("a tensor that is searched is gathered once, for all lookups in it", async () => {
    expect(await onFour("searches")).toEqual(Array(4).fill([2 + 4, 4 + 8, 8 + 8, 9 + 9, 9 + 9]));
  });

  it("perShard stacks each rank's result, and fails on all or none", async () => {
    expect(await onFour("shardByShard")).toEqual(
      Array(4).fill({
        compiled: [[3], [3], [4], [5]],
        atOnce: [[3], [3], [4], [5]],
        split: [0, 0],
        empty: Array(2).fill(expect.stringMatching(/^max has no result for no elements.*on rank 3/)),
        uneven: Array(2).fill(expect.stringMatching(/^perShard needs a result of one shape on all ranks/)),
      }),
    );
  });

  it("a sub-communicator reduces over its own ranks, and does not mix with another", async () => {
    const refusal = "add was given tensors of two communicators, of 2 and 4 ranks";
    expect(await onFour("halves")).toEqual([5, 10, 5, 10].map((total) => [total, refusal]));
  });

  it(
    "a bundle runs as it is, and gathers an argument that it was not built for with one warning",
    fullTierOnly,
    async () => {
      const cwd = scratchFolder({
        "package.json": `{"type":"module"}`,
        "sums.tensor.ts": `import { type Split, type Tensor, cumsum } from "tensorc";
        export const running = (x: Tensor<"float32", ["n"], Split<0>>, y: Tensor<"float32", ["n"]>) => cumsum(x + y);`,
        "main.js": `import { tensor, world } from "tensorc/runtime";
        import { running } from "./out/sums.tensor.js";
        const [whole, split] = [tensor([1, 2, 3]), tensor([1, 2, 3], { split: 0 })];
        const results = [running(whole, split), running(split, split)].map((x) => [x.split, x.toArraySync()]);
        if (world.rank === 0) console.log(JSON.stringify(results));`,
      });
      await tensorc(["build", "sums.tensor.ts", "--out", "out"], { cwd });
      const { stdout, stderr } = await tensorc(["run", "main.js", "-n", "4"], { cwd });
      expect(JSON.parse(stdout)).toEqual(Array(2).fill([0, [2, 6, 12]]));
      expect(stderr.match(/is gathered whole/g)).toHaveLength(1);
    },
  );
});

describe("explain", () => {
  it.for(["rowsByRows", "rowsByColumns", "flip", "refold"])("finds that %s holds less as ranks are added", (name) => {
    const dims = name === "refold" ? { n: 8000, d: 2000 } : { m: 4000 };
    const [four, many] = [4, 100].map((ranks) => explain(name, ranks, dims));
    expect(many.peakMemory.bytes).toBeLessThan(four.peakMemory.bytes / 20);
    expect([...four.warnings, ...many.warnings]).toEqual([]);
  });

  it("warns of a split array that is gathered whole, with its line", () => {
    const [warning, ...others] = explain("apply", 4).warnings;
    expect(warning.reason).toMatch(/^v is gathered whole on every rank, because/);
    expect(warning.position.lineText).toContain("matmul(a, v)");
    expect(others).toEqual([]);
  });
});
