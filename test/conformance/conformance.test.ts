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
];

/** A suite beside the checkout takes precedence over the copy here. */
const runner = [inRoot("../shared/conformance/run.mjs"), inRoot("test/conformance/run.mjs")].find(existsSync);

describe.each(FINISHED_GROUPS)("conformance group %s", (group) => {
  for (const { target, flags, needs } of CONFIGURATIONS) {
    it(["passes on", target, ...flags].join(" "), requires(...needs), async () => {
      const { status, stdout, stderr } = await tensorc(["run", runner, "--target", target, "--", ...flags, group]);
      expect(stdout, stderr).toMatch(/conformance: [1-9]\d* passed, 0 failed, 0 skipped/);
      expect(status).toBe(0);
    });
  }
});
