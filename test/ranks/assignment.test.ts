import { describe, expect, it } from "vitest";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly, sample } from "../support/tiers.js";

const FAMILIES = sample(["stencils", "ranges", "overlaps", "elementByElement", "gradients", "indices", "masks"], 2);
const ELEMENT = 8;
const ROW = 20 * ELEMENT;

describe("assignment on split tensors, on js", requires("openmpi"), () => testsOn("js"));
describe("the same on cpu, between guard pages", { ...requires("openmpi", "llvm"), ...fullTierOnly }, () =>
  testsOn("cpu"),
);

function testsOn(target) {
  const onFour = onRanks(4, new URL("assignment.ranks.ts", import.meta.url), {
    env: { TENSORC_TARGET: target, FAMILIES: FAMILIES.join() },
  });

  it.for(FAMILIES)("%s agree with plain JavaScript on any number of ranks", async (name) => {
    for (const { [name]: cases } of await onFour("outcomes")) {
      expect(cases.length).toBeGreaterThan(0);
      for (const { what, found, expected } of cases) expect(found, what).toEqual(expected);
    }
  });

  // Each rank has ten rows, and the element at [i, j] is (20 i + j)².
  it.for([
    ["relax", [ROW, 2 * ROW, 2 * ROW, ROW], 0],
    ["mirrorEdges", [0, 0, 0, 0], 20 ** 2],
    ["nearRow", [0, 0, 0, 0], 340 ** 2],
    ["farRow", [0, ROW, 0, 0], 240 ** 2],
    ["copyElement", [0, 0, ELEMENT, 0], 503 ** 2],
    ["element", [0, 0, 0, ELEMENT], 784 ** 2],
    ["corners", [2 * ELEMENT, 0, 0, ELEMENT], 19 ** 2 + 780 ** 2],
    ["setRow", [ROW / 4, 0, ROW / 4, ROW / 4], 7 + 19 ** 2],
    ["setRowOfReplica", [0, 0, 0, ROW], 780 ** 2],
  ])("%s sends %j bytes from the four ranks", async ([name, bytes, element]) => {
    expect((await onFour("traffic")).map((all) => all[name])).toMatchObject(bytes.map((bytes) => ({ bytes, element })));
  });

  it("no rank waits for another where each has the rows that it reads", async () => {
    for (const { mirrorEdges, nearRow } of await onFour("traffic")) {
      expect([mirrorEdges.collectives, nearRow.collectives]).toEqual([0, 0]);
    }
  });

  it("each rank updates its part in place", async () => {
    for (const all of await onFour("traffic")) {
      expect(Object.keys(all).filter((name) => !all[name].keepsStorage)).toEqual([]);
    }
  });

  it("a stored slice moves only rows at the edges of a shard", async () => {
    for (const { relaxStored } of await onFour("traffic")) expect(relaxStored.bytes).toBeLessThanOrEqual(3 * ROW);
  });

  it("elements that two tensors of indices name are sent without their rows", async () => {
    for (const { takePoints, setPoints } of await onFour("traffic")) {
      expect(Math.max(takePoints.bytes, setPoints.bytes)).toBeLessThan(ROW / 2);
      expect([takePoints.element, setPoints.element]).toEqual([782 ** 2, 3]);
    }
  });

  it("an index out of range throws on all ranks, and they stay in step", async () => {
    const reasons = [6, -7, 2, 6, 6].map((index) => expect.stringContaining(`index ${index} is out of range`));
    expect(await onFour("outOfRange")).toEqual(Array(4).fill({ reasons, lastRow: [100, 121] }));
  });
}
