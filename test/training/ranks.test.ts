import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as t from "tensorc";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { byTier } from "../support/tiers.js";
import { greatestGap, points, problem, weightsOf } from "./problem.js";

const ROUNDING = 2e-5;
const folder = mkdtempSync(join(tmpdir(), "tensorc-"));
/** Each check runs on the number of ranks at which it tells most. */
const CHECKS = byTier({
  quick: { 2: "fromWholeTensors" },
  full: {
    2: "fromWholeTensors inBuckets ownGradients reducedByMaximum faultsOnOneRank seededApart",
    3: "fromSplitTensors resumed twoAtOnce inTwoGroups unevenIterables evaluated merges",
    4: "fromWholeTensors fromShardFiles ownGradients byNodes resumedByNodes faultInOneNode",
  },
});
let alone;

async function outcomeOf(options) {
  return { losses: (await t.train(options)).stepLoss, weights: weightsOf(options.model) };
}

beforeAll(async () => {
  t.setDefaultDevice("js");
  alone = await outcomeOf(problem({ saveDir: join(folder, "saved"), saveOnStep: (step) => step === 4 }));
  const [x, y] = points(42);
  for (const [shard, range] of [
    [0, 5],
    [5, 30],
    [30, 42],
  ].entries())
    // prettier-ignore
    await t.io.save(join(folder, `${shard}.npz`), { x: t.slice(x, range), y: t.slice(y, range) });
});
afterAll(() => rmSync(folder, { recursive: true }));

function expectLike(outcomes, expected) {
  for (const { losses, weights } of outcomes) {
    expect(greatestGap(losses, expected.losses)).toBeLessThan(ROUNDING);
    expect(greatestGap(weights, expected.weights)).toBeLessThan(ROUNDING);
    expect(weights).toEqual(outcomes[0].weights);
  }
}

describe.for(Object.keys(CHECKS).map(Number))("on %i ranks", (ranks) => {
  const env = { FOLDER: folder, TENSORC_TARGET: "js", CHECKS: CHECKS[ranks] };
  const launch = onRanks(ranks, new URL("training.ranks.ts", import.meta.url), { env });
  const all = (value) => Array(ranks).fill(value);
  /** `check` gets each rank's outcome. */
  const test = (name, title, check) =>
    CHECKS[ranks].split(" ").includes(name) &&
    it(title, requires("openmpi"), async () => check((await launch("chosen")).map((outcomes) => outcomes[name])));

  for (const name of ["fromWholeTensors", "fromSplitTensors", "resumed"]) {
    test(name, `${name} gives one rank's losses, with dropout, batchNorm and a short last batch`, (outcomes) =>
      expectLike(outcomes, alone),
    );
  }

  test("fromShardFiles", "shard files of any lengths give the batches of their rows end to end", async (outcomes) => {
    const options = problem();
    const data = t.data.loader(points(42), { batchSize: 8, shuffle: true, seed: 3 });
    expectLike(outcomes, await outcomeOf({ ...options, data }));
  });

  test("twoAtOnce", "two runs may be under way at once", (outcomes) => {
    expectLike(outcomes.flat(), alone);
  });

  test("inTwoGroups", "groups of the ranks train each on its own", (outcomes) => {
    for (const outcome of outcomes) expectLike([outcome], alone);
  });

  test("inBuckets", "blocking sends one message a step, and buckets give its numbers", (outcomes) => {
    const [[blocking, buckets]] = outcomes;
    expect([blocking.messages, buckets.messages]).toEqual([1, 3]);
    expect(greatestGap(blocking.losses, buckets.losses)).toBeLessThanOrEqual(ranks === 2 ? 0 : 1e-6);
  });

  test("ownGradients", "the mean of gradients 1, 1 and 4 is 2, however they are held", (outcomes) => {
    const own = ranks === 2 ? [1, 4] : [1, 1, 4, 0].slice(0, ranks);
    expect(outcomes).toEqual(own.map((gradient) => [gradient, 2, ranks === 2 ? 5 : 6, 4, -2]));
  });

  test("reducedByMaximum", "reduce replaces the mean", (outcomes) => {
    expect(outcomes).toEqual(all([-4]));
  });

  test("unevenIterables", "short and missing batches neither hang nor skew the mean", (outcomes) =>
    expect(outcomes).toEqual(all([-2, -5, -10])),
  );

  test("seededApart", "DataParallel has one set of parameters, though the ranks were seeded apart", (outcomes) => {
    expect(outcomes).toEqual(all(outcomes[0]));
    expect(outcomes[0][1]).not.toEqual(outcomes[0][0]);
  });

  test("evaluated", "evalModel gives the rows in order", (outcomes) => {
    const expected = [...problem().model.forward(points(7)[0]).dataSync()];
    for (const { split, rows } of outcomes) expect([split, greatestGap(rows, expected) < 1e-6]).toEqual([0, true]);
  });

  test("faultsOnOneRank", "an abort or a fault on one rank stops all", (outcomes) => {
    expect(outcomes).toEqual(
      all([
        "AbortError",
        2,
        "TensorcError: no disk (on rank 1)",
        "TensorcError: at step 1, in epoch 1: no disk (on rank 1)",
        expect.stringContaining("rank 0 has float32 [n, 4] and float32 [n], and rank 1 has float32 [n, 5]"),
        expect.stringContaining("for 3 classes, but one is 7"),
      ]),
    );
  });

  test(
    "merges",
    "DASO merges what was sent a step ago as (2 local + the sum received) / 4, and ends with the mean",
    (outcomes) => {
      const byNode = [
        [-1, -2, (2 * -3 - 8) / 4, -4.5],
        [-3, -6, (2 * -9 - 8) / 4, -9.5],
      ];
      const mean = ranks === 3 ? Math.fround((2 * -4.5 - 9.5) / 3) : -7;
      expect(outcomes).toEqual(all(0).map((_, rank) => [...byNode[rank % 2], mean]));
    },
  );

  test(
    "byNodes",
    "DASO learns as lockstep does, halves its skips when the loss is level, and sends far less",
    (outcomes) => {
      const [{ loss, together, cycles, blockingBytes, weights }] = outcomes;
      expect(loss[0]).toBe(together[0]);
      expect(Math.abs(loss[7] - together[7])).toBeLessThan(0.05);
      expect(cycles.map((cycle) => cycle?.skips)).toEqual([undefined, 8, 4, 2, 1, 8, 4, undefined]);
      const sent = cycles.slice(1, -1).reduce((sum, { bytesBetweenNodes }) => sum + bytesBetweenNodes, 0);
      expect(sent).toSatisfy((bytes) => bytes > 0 && bytes / 6 <= blockingBytes / 4);
      expect(outcomes.map((outcome) => outcome.weights)).toEqual(all(weights));
    },
  );

  test("resumedByNodes", "DASO resumes to the same result", (outcomes) => {
    for (const [unbroken, resumed] of outcomes) expect(resumed).toEqual(unbroken);
  });

  test("faultInOneNode", "DASO stops all nodes at a fault in one", (outcomes) =>
    expect(outcomes).toEqual(all(expect.stringContaining("but one is 7"))),
  );
});
