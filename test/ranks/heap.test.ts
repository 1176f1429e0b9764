import { describe, expect, it } from "vitest";
import { findMpirun, invocationOf } from "../../src/tools/mpirun.js";
import { execute } from "../support/command.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

// Debian's settings keep Open MPI from loading UCX, unlike those of most clusters.
const settings = { TENSORC_TARGET: "js", OMPI_MCA_osc: "^pt2pt" };

describe.runIf(process.platform === "linux")("a rank whose C heap cannot grow", () => {
  for (const mpi of sample(["openmpi", "mpich"] as const, 1)) {
    it(`loses no page of it to ${mpi}, and exchanges data with another rank`, requires(mpi), async () => {
      const program = [process.execPath, "test/ranks/walled-in.mjs"];
      const { command, args, env } = invocationOf(findMpirun(mpi), { ranks: 2 }, program);
      expect(await execute(command, args, { env: { ...env, ...settings } })).toEqual({
        status: 0,
        stdout: `${JSON.stringify({ lostBytes: 0, sum: 300_000 })}\n`,
        stderr: "",
      });
    });
  }
});
