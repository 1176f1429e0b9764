import { expect, it } from "vitest";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

it.for(
  sample(
    [
      { ranks: 3, target: "cpu", count: 25 },
      { ranks: 2, target: "js", count: 80 },
      { ranks: 4, target: "js", count: 40 },
    ],
    1,
  ),
)(
  "random programs with random splits agree with one rank, on $ranks ranks of $target",
  requires("openmpi", "llvm"),
  async ({ ranks, target, count }) => {
    const env = { TENSORC_TARGET: target, PROGRAM_COUNT: String(count) };
    const outcomes = await onRanks(ranks, new URL("programs.ranks.ts", import.meta.url), { env })("randomPrograms");
    expect(outcomes).toEqual(Array(ranks).fill({ wrong: [], ranSome: true }));
  },
);

it("a rank without rows reads no operand", requires("openmpi", "llvm"), async () => {
  const expected = [
    [14, 32, 32, 77],
    [4, 5, 10, 11],
  ];
  const onThree = onRanks(3, new URL("idle.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: "cpu" } });
  expect(await onThree("productsOfTwoRows")).toEqual(Array(3).fill(expected));
});
