import { describe, expect, it } from "vitest";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

const rows = [0, 10, 20].map((first) => [0, 1, 2, 3, 4].map((column) => first + column));
const onAll = (value) => Array(4).fill(value);

for (const mpi of sample(["openmpi", "mpich"] as const, 1)) {
  describe(`split tensors on four ranks of ${mpi}`, requires(mpi), () => {
    const run = onRanks(4, new URL("tensors.ranks.ts", import.meta.url), { mpi, env: { TENSORC_TARGET: "js" } });

    it("keeps and shows only a rank's own part, without communicating", async () => {
      expect(await run("parts")).toMatchObject([
        { shape: [1, 5], columns: [0, 1, 10, 11, 20, 21], collectives: 0 },
        { text: "Tensor float32 [3, 5], split 0, on js; rank 1 of 4 holds [1:2, :]\n[[10, 11, 12, 13, 14]]" },
        { shape: [1, 5], columns: [3, 13, 23] },
        { shape: [0, 5], columns: [4, 14, 24] },
      ]);
    });

    it("reads the whole on every rank", async () => {
      expect(await run("reads")).toEqual(onAll([rows, rows, 7n, "[7]", []]));
    });

    it("rebalances uneven parts bit for bit", async () => {
      const bits = [0n, 1n, 2n, 3n, 4n, 5n, 6n].map(
        (at) => (0x7ff0000000000001n + at * 0x7000000000000123n) % 2n ** 64n,
      );
      expect(await run("unevenParts")).toEqual([2, 2, 2, 1].map((length) => ({ localShape: [length], bits })));
    });

    it("joins parts by columns, and takes [] for a part without rows", async () => {
      const columns = [
        [0, 0, 1, 0, 1, 2],
        [1, 2, 2, 3, 3, 3],
      ];
      expect(await run("unevenColumnsAndBareParts")).toEqual(onAll([columns, rows]));
    });

    it("refuses on all ranks what is wrong on one, and stays in step", async () => {
      expect(await run("badParts")).toEqual(
        onAll([
          expect.stringContaining("one dtype, but rank 0 has float32 and rank 2 has int8"),
          expect.stringContaining("equal sizes except on axis 0, but rank 0 has [1, 3] and rank 3 has [1, 2]"),
          expect.stringContaining("rank 0 has [1, 1] and rank 1 has [1]"),
          expect.stringContaining('data[0] is "one" (on rank 1)'),
          expect.stringContaining("not both"),
          "a color must be a whole number, but it is 0.5 (on rank 3)",
          [0, 1, 2, 3],
        ]),
      );
    });

    it("divides the ranks into groups, and those again", async () => {
      const sameRanks = [false, true];
      expect(await run("groups")).toEqual([
        { rank: 0, size: 3, ranks: [0, 2, 3], inner: [0, 3], sameRanks },
        { rank: 0, size: 1, ranks: [1], inner: [1], sameRanks },
        { rank: 1, size: 3, ranks: [0, 2, 3], inner: [2], sameRanks },
        { rank: 2, size: 3, ranks: [0, 2, 3], inner: [0, 3], sameRanks },
      ]);
    });

    it("keeps tasks apart that each rank gets to in another order", async () => {
      const seen = [["0,1,2,3"], ["10,11,12,13"], ["20,21,22,23"], ["30,31,32,33"]];
      expect(await run("tasksAtOnce")).toEqual(onAll({ seen, areOnWorld: true }));
    });

    it("ends tasks in one order on all ranks", async () => {
      expect(await run("resultsOfTasks")).toEqual(
        onAll([0, 1, 2].map((first) => [0, 1, 2, 3].map((at) => first + at))),
      );
    });

    it("waits for a rank that is merely late", async () => {
      expect(await run("lateRank")).toEqual(
        onAll([
          [0, 1, 2, 3],
          [0, 1, 2, 3],
        ]),
      );
    });

    it("fails a task on all ranks, and that task alone", async () => {
      expect(await run("errorInOneTask")).toEqual([0, 1, 2, 3].map((rank) => ["no such file (on rank 2)", rank]));
    });
  });
}
