import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { SWEEPS } from "../../examples/cavity.tensor.js";
import { inRoot } from "../../scripts/checkout.mjs";
import { scratchFolder, tensorc } from "../support/command.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";

/** `u` down the centre line at Reynolds number 100, from Ghia, Ghia and Shin (1982), table I. */
const PUBLISHED = [0.84123, 0.68717, 0.23151, 0.00332, -0.13641, -0.2109, -0.15662, -0.06434];

async function expectPublishedFlow(ranks) {
  const cwd = scratchFolder();
  const args = ["run", inRoot("examples/cavity.ts"), ...(ranks > 1 ? ["-n", `${ranks}`] : []), "--", "32"];
  const { status, stdout, stderr } = await tensorc(args, { cwd });
  expect(status, stderr).toBe(0);
  expect(stdout).toContain(`on ${ranks} rank`);
  const found = [...stdout.matchAll(/^ +0\.\d{4} +(\S+)/gm)].map((row) => Number(row[1]));
  expect(found).toHaveLength(PUBLISHED.length);
  // The published grid is four times as fine.
  found.forEach((u, at) => expect(Math.abs(u - PUBLISHED[at])).toBeLessThan(0.01));
  expect(readFileSync(join(cwd, "out/cavity.svg"), "utf8")).toMatch(/^<svg .*<\/svg>\n$/s);
}

it("the cavity's steady flow is the published one", () => expectPublishedFlow(1));

it("so it is on three ranks", { ...requires("openmpi"), ...fullTierOnly }, () => expectPublishedFlow(3));

it("three ranks find the fields of one, and send only halos", { ...requires("openmpi"), ...fullTierOnly }, async () => {
  const onThree = onRanks(3, new URL("cavity.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: "js" } });
  for (const [rank, { together, alone }] of (await onThree("togetherAndAlone")).entries()) {
    expect(Math.max(...alone.elements)).toBeGreaterThan(1);
    expect(together.elements).toEqual(alone.elements);
    // A row to each neighbour for each sweep, and for each of the ten other times that a stencil reads a field.
    const neighbors = rank === 1 ? 2 : 1;
    expect(together.bytesPerStep).toBeLessThanOrEqual(neighbors * (SWEEPS + 10) * 62 * 8);
  }
});
