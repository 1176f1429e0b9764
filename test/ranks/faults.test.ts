import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { cli } from "../../scripts/checkout.mjs";
import { scratchFolder, tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";
import { fullTierOnly, sample } from "../support/tiers.js";

/** The program's own first line is line 5. */
const folderWith = (program: string) =>
  scratchFolder({
    "main.mjs": `import { writeFileSync } from "node:fs";
import { tensor, world } from "tensorc/runtime";
writeFileSync(process.pid + ".pid", "");
const { rank } = world, x = tensor([1, 2, 3, 4], { split: 0 }), y = tensor([5, 6, 7, 8], { split: 0 }); world.barrier();
${program}`,
  });

function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    // An orphan that has ended stays in the table until something reaps it.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

async function expectNoRankLeft(folder: string) {
  const pids = readdirSync(folder).flatMap((name) => (name.endsWith(".pid") ? [parseInt(name)] : []));
  expect(pids).toHaveLength(2);
  await expect.poll(() => pids.filter(isRunning), { timeout: 10_000 }).toEqual([]);
}

async function failureOf(mpi: string, program: string) {
  const cwd = folderWith(program);
  const outcome = await tensorc(["run", "main.mjs", "-n", "2", "--mpi", mpi, "--target", "js"], { cwd });
  expect(outcome.status).toBeGreaterThan(0);
  await expectNoRankLeft(cwd);
  return outcome;
}

for (const mpi of sample(["openmpi", "mpich"], 1)) {
  describe(`a job under ${mpi}`, requires(mpi), () => {
    it("ends with the error of a rank that throws", async () => {
      const { stderr } = await failureOf(mpi, `if (rank === 1) throw new RangeError("out of cheese"); await x.data();`);
      expect(stderr.match(/RangeError: out of cheese\n.*main.mjs:5/g)).toHaveLength(1);
      expect(stderr).toContain("rank 1 ended with status 1");
      expect(stderr).not.toContain("out of step");
    });

    it("ends when a rank is killed while the other computes", async () => {
      const { stdout, stderr } = await failureOf(
        mpi,
        `if (rank === 1) process.kill(process.pid, "SIGKILL"); for (;;);`,
      );
      expect(stdout + stderr).toContain("Killed");
    });

    it("explains a read on rank 0 alone, when the others go on to read a tensor of the same size", async () => {
      const { stdout, stderr } = await failureOf(
        mpi,
        `if (rank === 0) console.log(await x.data());\nconsole.log(await y.data());`,
      );
      expect(stdout).not.toContain("Float32Array");
      expect(stderr).toContain("rank 0 is reading a split tensor (float32 [4]), at main.mjs:5:");
      expect(stderr).toContain("rank 1 is reading a split tensor (float32 [4]), at main.mjs:6:");
    });

    it.for([
      ["Ctrl-C", (pid: number) => process.kill(-pid, "SIGINT"), 130],
      ["a kill of the command", (pid: number) => process.kill(pid, "SIGKILL"), null],
    ] as const)("ends at %s", async ([, interrupt, status]) => {
      const cwd = folderWith(`if (rank === 0) { console.log("started"); for (;;); } await x.data();`);
      const args = [cli, "run", join(cwd, "main.mjs"), "-n", "2", "--mpi", mpi, "--target", "js"];
      // In a process group of its own, as a terminal would start it.
      const command = spawn(process.execPath, args, { cwd, detached: true, stdio: ["ignore", "pipe", "ignore"] });
      onTestFinished(() => void command.kill("SIGKILL"));
      await once(command.stdout, "data");
      interrupt(command.pid);
      expect((await once(command, "exit"))[0]).toBe(status);
      await expectNoRankLeft(cwd);
    });
  });
}

describe("a job", requires("openmpi"), () => {
  const failure = (program: string) => failureOf("openmpi", program);

  it("has the status of a rank that exits with one", async () => {
    expect((await failure(`if (rank === 1) process.exit(3); setInterval(() => {}, 1000);`)).status).toBe(3);
  });

  it("lets all ranks finish printing when all fail", async () => {
    const { stdout, status } = await failure(
      `setTimeout(() => console.log("report", rank), 200 * rank); process.exitCode = 2;`,
    );
    expect([status, stdout.match(/report \d/g).sort()]).toEqual([2, ["report 0", "report 1"]]);
  });

  it("explains a rank that exits early with status 0", async () => {
    const { stderr } = await failure(`if (rank === 0) process.exit(0); await x.data();`);
    expect(stderr).toMatch(
      /rank 0 is at the end of the program, at main.mjs:5:.*\n {2}rank 1 is reading a split tensor/,
    );
  });

  it("explains ranks that wait on different communicators", async () => {
    const { stderr } = await failure(`if (rank === 0) await x.data();
      await world.privately((own) => own.agree("loading", () => {}));`);
    expect(stderr).toMatch(/rank 0 is reading a split tensor.*\n {2}rank 1 is loading\n/);
  });
});

describe("a job under mpich over TCP", { ...requires("mpich"), ...fullTierOnly }, () => {
  // Seven ranks, since the more there are, the likelier one is late for MPI_Finalize.
  it("ends on all ranks when one is done later", async () => {
    const cwd = folderWith(`if (rank === 6) setTimeout(() => console.log("done"), 300);`);
    const flags = ["-n", "7", "--mpi", "mpich", "--target", "js"];
    const outcome = await tensorc(["run", "main.mjs", ...flags], { cwd, env: { UCX_TLS: "tcp,self" } });
    expect(outcome).toMatchObject({ status: 0, stdout: "done\n" });
  });
});
