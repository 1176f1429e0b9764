import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";
import { byTier, sample } from "../support/tiers.js";
import { DENSE_GROUPS, oneIn, runner } from "./runner.js";

/** Public files, which lie beside the checkout. */
const MATRICES = inRoot("../shared/conformance/cases/matrices.json");
const GROUPS = [...DENSE_GROUPS, "sparse", ...[MATRICES].filter(existsSync)];

/** Each kernel is compiled cold, so each tier takes one case in so many. */
const ALONE = [
  { target: "cpu", quick: 67, full: 3, needs: ["llvm"] },
  { target: "cpu", jit: true, quick: 131, full: 11, needs: ["llvm"] },
  { target: "js", quick: 97, full: 5, needs: [] },
  { target: "js", jit: true, quick: 47, full: 1, needs: [] },
  { target: "webgpu", quick: 101, full: 11, needs: ["webgpu"] },
];
const ON_RANKS = [
  { target: "webgpu", ranks: 2, jit: true, quick: 149, full: 41, needs: ["webgpu", "openmpi"] },
  { target: "cpu", ranks: 2, quick: 151, full: 23, needs: ["llvm", "openmpi"] },
  { target: "js", ranks: 3, jit: true, quick: 139, full: 7, needs: ["openmpi"] },
  { target: "js", ranks: 4, quick: 157, full: 19, needs: ["openmpi"] },
  { target: "js", ranks: 2, mpi: "mpich", quick: 163, full: 17, needs: ["mpich"] },
];

describe("conformance", () => {
  for (const { target, ranks = 1, mpi = "openmpi", jit, quick, full, needs } of [...ALONE, ...sample(ON_RANKS, 1)]) {
    const launch = ["--target", target, ...(ranks > 1 ? ["-n", String(ranks), "--mpi", mpi] : [])];
    const flags = [...(jit ? ["--jit"] : []), ...oneIn(byTier({ quick, full }))];
    it([...launch, ...flags].join(" "), { ...requires(...needs), timeout: 400_000 }, async () => {
      const { status, stdout, stderr } = await tensorc(["run", runner, ...launch, "--", ...flags, ...GROUPS]);
      // The runner leaves out what webgpu does not promise.
      expect(stdout, stderr).toMatch(
        new RegExp(`conformance: [1-9]\\d* passed, 0 failed, ${target === "webgpu" ? "\\d+" : "0"} skipped`),
      );
      expect(status).toBe(0);
    });
  }
});
