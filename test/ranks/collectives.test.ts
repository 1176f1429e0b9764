import { describe, expect, it } from "vitest";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

const checks = new URL("collectives.ranks.ts", import.meta.url);

describe.for(
  sample(
    [
      [1, "openmpi", "js"],
      [3, "openmpi", "js"],
      [4, "openmpi", ""],
      [2, "mpich", ""],
      [3, "mpich", ""],
    ] as const,
    2,
  ),
)("collectives on %i ranks of %s", ([ranks, mpi, target]) => {
  const run = onRanks(ranks, checks, { mpi, env: { TENSORC_TARGET: target } });

  it.for([
    ["all-reduces each dtype with each combiner, many at a time", "allReduceEachKind"],
    ["all-reduces all of them in one message", "allReduceAllKindsAtOnce"],
    ["reduce-scatters to the standard cut, empty shards included", "reduceScatter"],
    ["scans", "exclusiveScan"],
    ["gives each rank the box that it wants", "redistributeRandomBoxes"],
    ["exchanges runs of rows that only the sender knows", "allToAllRows"],
  ])("%s", requires(mpi), async ([, check]) => {
    await expect(run(check)).resolves.toHaveLength(ranks);
  });

  it("gives every rank the same bits of a sum that rounds", requires(mpi), async () => {
    expect(new Set((await run("roundedSums")).map(String)).size).toBe(1);
  });

  it("counts each collective once, with its payload alone", requires(mpi), async () => {
    const sent = (bytes: number) => (ranks === 1 ? [0, 0] : [1, bytes]);
    const shard = (12 * 12 * 4) / ranks;
    expect(await run("traffic")).toEqual(
      Array.from({ length: ranks }, (_, rank) => ({
        allReduce: sent(20 + 16 + 1),
        reduceScatter: sent(576),
        exclusiveScan: sent(48),
        gather: sent(shard),
        resplit: sent(shard - shard / ranks),
        halo: sent(rank === 0 || rank === ranks - 1 ? 48 : 96),
        allToAll: sent(96 * (ranks - 1)),
      })),
    );
  });
});
