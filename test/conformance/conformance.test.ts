import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";

const FINISHED_GROUPS = ["core"];

const CONFIGURATIONS = [
  { target: "cpu", flags: [], needs: ["llvm"] },
  { target: "cpu", flags: ["--jit"], needs: ["llvm"] },
  { target: "js", flags: [], needs: [] },
  { target: "js", flags: ["--jit"], needs: [] },
  { target: "cpu", launch: ["-n", "2"], flags: ["--every", "3"], needs: ["llvm", "openmpi"] },
  { target: "js", launch: ["-n", "3"], flags: ["--jit"], needs: ["openmpi"] },
  { target: "js", launch: ["-n", "4"], flags: ["--every", "3"], needs: ["openmpi"] },
  { target: "js", launch: ["-n", "2", "--mpi", "mpich"], flags: ["--every", "5"], needs: ["mpich"] },
];

/** A suite beside the checkout takes precedence over the copy here. */
const runner = [inRoot("../shared/conformance/run.mjs"), inRoot("test/conformance/run.mjs")].find(existsSync);

describe.each(FINISHED_GROUPS)("conformance group %s", (group) => {
  for (const { target, launch = [], flags, needs } of CONFIGURATIONS) {
    it(["passes on", target, ...launch, ...flags].join(" "), requires(...needs), async () => {
      const { status, stdout, stderr } = await tensorc([
        "run",
        runner,
        "--target",
        target,
        ...launch,
        "--",
        ...flags,
        group,
      ]);
      expect(stdout, stderr).toMatch(/conformance: [1-9]\d* passed, 0 failed, 0 skipped/);
      expect(status).toBe(0);
    });
  }
});
