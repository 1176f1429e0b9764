import { readFileSync } from "node:fs";
import { expect } from "vitest";

const expected = JSON.parse(readFileSync(new URL("zip-codes.json", import.meta.url), "utf8"));

/** Checks what examples/zip-codes.ts printed against what zip-codes.py recorded. */
export function expectClustersOfScikitLearn(stdout: string) {
  const rows = [...stdout.matchAll(/^ +(-[\d.]+) +([\d.]+) +(\d+) /gm)].map((match) => match.slice(1).map(Number));
  expect(rows.map(([, , size]) => size)).toEqual(expected.sizes);
  rows.forEach(([longitude, latitude], i) => {
    expect(longitude).toBeCloseTo(expected.centers[i][0], 3);
    expect(latitude).toBeCloseTo(expected.centers[i][1], 3);
  });
  expect(Number(/^inertia +(\d+)/m.exec(stdout)[1]) / expected.inertia).toBeCloseTo(1, 4);
}
