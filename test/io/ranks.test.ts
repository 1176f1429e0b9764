import { describe, expect, it } from "vitest";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";

const onThree = onRanks(3, new URL("files.ranks.ts", import.meta.url));
const onEach = (value) => Array(3).fill(value);

describe("files on three ranks", { ...requires("openmpi"), ...fullTierOnly }, () => {
  it("are saved and loaded split on any axis, in every format", async () => {
    expect(await onThree("everyAxis")).toEqual(onEach([]));
  });

  it("are split by the tensor's axes when they are in Fortran order", async () => {
    expect(await onThree("fortranOrder")).toEqual(onEach([true, true, true]));
  });

  it("are cut by rows, not by lines, and warn on rank 0 alone", async () => {
    const parts = (await onThree("untidyTable")).map(([values, warnings]) => [[...values], warnings]);
    expect(parts).toEqual([
      [[1.125, NaN], 2], // The empty cell, and the empty row that was left out.
      [[3.5], 0],
      [[4], 0],
    ]);
  });

  it("may be under way several at once", async () => {
    expect(await onThree("severalAtOnce")).toEqual(
      onEach([
        [true, 11],
        [true, 14],
        [true, 17],
      ]),
    );
  });

  it("may be saved by one rank alone if no tensor is split", async () => {
    expect(await onThree("savedByOneRank")).toEqual(onEach([0, 1]));
  });

  it("fail on all ranks if they fail on one", async () => {
    expect(await onThree("errors")).toEqual(
      onEach({
        badCell: expect.stringMatching(/line 6, column 1: "x" is not a number \(on rank 2\)/),
        otherFiles: expect.stringContaining("rank 0 read float32 [1] split on axis 0, but rank 1 read float32 [2]"),
        otherPaths: expect.stringContaining("ranks 0 and 1 differ in the path"),
        midway: expect.stringContaining("HDF5 reports"),
        leftOver: false,
      }),
    );
  });
});
