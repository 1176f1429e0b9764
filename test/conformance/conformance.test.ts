import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";

const GROUPS = ["core", "arithmetics", "rounding", "signal", "shapes", "reports", "sparse"];
// Public files, which lie beside the checkout.
if (existsSync(inRoot("../shared/conformance/cases/matrices.json"))) GROUPS.push("matrices");

/** Each kernel is compiled cold, so all but the quickest take only every so many cases. */
const CONFIGURATIONS = [
  { target: "cpu", every: 3, needs: ["llvm"] },
  { target: "cpu", jit: true, every: 11, needs: ["llvm"] },
  { target: "js", every: 5, needs: [] },
  { target: "js", jit: true, needs: [] },
  { target: "webgpu", every: 11, needs: ["webgpu"] },
  { target: "webgpu", ranks: 2, jit: true, every: 41, needs: ["webgpu", "openmpi"] },
  { target: "cpu", ranks: 2, every: 23, needs: ["llvm", "openmpi"] },
  { target: "js", ranks: 3, jit: true, every: 7, needs: ["openmpi"] },
  { target: "js", ranks: 4, every: 19, needs: ["openmpi"] },
  { target: "js", ranks: 2, mpi: "mpich", every: 17, needs: ["mpich"] },
];

/** A suite beside the checkout takes precedence over the copy here. */
const runner = [inRoot("../shared/conformance/run.mjs"), inRoot("test/conformance/run.mjs")].find(existsSync);

describe("conformance", () => {
  for (const { target, ranks = 1, mpi = "openmpi", jit, every = 1, needs } of CONFIGURATIONS) {
    const launch = ["--target", target, ...(ranks > 1 ? ["-n", String(ranks), "--mpi", mpi] : [])];
    const flags = [...(jit ? ["--jit"] : []), "--every", String(every)];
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
