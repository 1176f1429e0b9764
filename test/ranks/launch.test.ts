import { spawn } from "node:child_process";
import { availableParallelism, hostname } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { cli } from "../../scripts/checkout.mjs";
import { type Seat, shareOf } from "../../src/runtime/ranks/mpi/cores.js";
import { findLaunch } from "../../src/runtime/ranks/mpi/launcher.js";
import { findMpirun, invocationOf } from "../../src/tools/mpirun.js";
import { execute, scratchFolder, tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

const program = `
  import { execFileSync } from "node:child_process";
  import { tensor, world } from "tensorc/runtime";
  const x = tensor([world.rank], { isSplit: 0 });
  const ranks = await x.toArray();
  const child = () => execFileSync(process.execPath, [process.env.TENSORC_CLI, "run", "size.mjs"], { encoding: "utf8" });
  if (world.rank === world.size - 1) {
    const { name, threads } = x.placement.device;
    console.log(JSON.stringify({ ranks, name, threads, args: process.argv.slice(2), childSize: Number(child()) }));
  }`;
const files = {
  "main.mjs": program,
  "size.mjs": `import { world } from "tensorc/runtime"; console.log(\`\${world.size}\`);`,
};
const env = { TENSORC_CLI: cli };

describe("tensorc run -n", () => {
  for (const mpi of sample(["openmpi", "mpich"], 1)) {
    it(
      `passes flags and arguments to the ranks of ${mpi}, whose own children are no ranks`,
      requires(mpi, "llvm", "openmp"),
      async () => {
        const cwd = scratchFolder({ ...files, hosts: `${hostname()}\n` });
        const args = ["-n", "two words", ":", "--mca", "", "$HOME"];
        const flags = ["-n", "3", "--mpi", mpi, "--threads", "5", "--hostfile", "hosts"];
        const { stdout, status } = await tensorc(["run", "main.mjs", ...flags, "--", ...args], { cwd, env });
        expect([status, JSON.parse(stdout)]).toEqual([
          0,
          { ranks: [0, 1, 2], name: "cpu", threads: 5, args, childSize: 1 },
        ]);
      },
    );
  }

  it("says how to install MPI, which one rank does not need", async () => {
    const options = { cwd: scratchFolder(files), env: { PATH: "" } };
    expect(await tensorc(["run", "size.mjs", "-n", "1"], options)).toMatchObject({ status: 0, stdout: "1\n" });
    expect(await tensorc(["run", "size.mjs", "-n", "2"], options)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/-n 2 needs MPI.*\n {2}Install it with: .* open-?mpi/),
    });
  });

  it("refuses a hostfile that is missing", async () => {
    const { stderr } = await tensorc(["run", "size.mjs", "-n", "2", "--hostfile", "hosts"], {
      cwd: scratchFolder(files),
    });
    expect(stderr).toBe("error: there is no file hosts\n");
  });
});

describe("the user's own mpirun", () => {
  it("gives each rank its share of the cores", requires("openmpi", "llvm", "openmp"), async () => {
    const job = invocationOf(findMpirun("openmpi"), { ranks: 2 }, [process.execPath, cli, "run", "main.mjs"]);
    const { stdout } = await execute(job.command, job.args, { cwd: scratchFolder(files), env: { ...job.env, ...env } });
    expect(JSON.parse(stdout)).toMatchObject({ ranks: [0, 1], threads: Math.max(1, availableParallelism() >> 1) });
  });

  it.for([
    [{}, undefined],
    [{ OMPI_COMM_WORLD_SIZE: "1" }, undefined],
    [{ SLURM_JOB_ID: "7", SLURM_NTASKS: "4" }, undefined],
    [{ OMPI_COMM_WORLD_SIZE: "4", SLURM_STEP_NUM_TASKS: "2" }, [4, "openmpi"]],
    [{ PMI_SIZE: "4", MPI_LOCALNRANKS: "2" }, [4, "mpich"]],
    [{ SLURM_STEP_NUM_TASKS: "4", PMIX_RANK: "0" }, [4, "openmpi"]],
    [{ SLURM_STEP_NUM_TASKS: "4", PMI_SIZE: "4" }, [4, "mpich"]],
    [{ PMIX_RANK: "0" }, [undefined, "openmpi"]],
    [{ PALS_RANKID: "3", PMIX_RANK: "3" }, [undefined, "mpich"]],
    [{ PMI_ID: "1", MPI_LOCALNRANKS: "2", SLURM_STEP_NUM_TASKS: "1" }, [undefined, "mpich"]],
    [{ SLURM_STEP_NUM_TASKS: "4", PMI_SIZE: "4", TENSORC_MPI: "openmpi" }, [4, "openmpi"]],
  ] as const)("is told from %j", ([environment, expected]) => {
    const launch = findLaunch(environment);
    expect(launch && [launch.ranks, launch.flavors[0]]).toEqual(expected);
  });

  it("is asked through MPI when it does not say how many ranks there are", requires("mpich"), async () => {
    const job = invocationOf(findMpirun("mpich"), { ranks: 2 }, [process.execPath, cli, "run", "size.mjs"]);
    const options = { cwd: scratchFolder(files), env: job.env };
    expect(await execute(job.command, ["-pmi-port", ...job.args], options)).toMatchObject({ stdout: "2\n2\n" });
  });

  it("must agree with MPI that this is not the only rank", requires("mpich"), async () => {
    const sizeAs = (PALS_RANKID) => tensorc(["run", "size.mjs"], { cwd: scratchFolder(files), env: { PALS_RANKID } });
    expect(await sizeAs("0")).toMatchObject({ status: 0, stdout: "1\n" });
    expect(await sizeAs("1")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/started as rank 1, but .* sees only this one/),
    });
  });

  it.runIf(process.platform === "linux")("is not a shell that Slurm started, but may be started from one", () => {
    const shell = spawn("sh", { stdio: ["pipe", "ignore", "ignore"] });
    onTestFinished(() => void shell.kill());
    const step = { SLURM_STEP_NUM_TASKS: "4", SLURM_PTY_PORT: "40000" };
    expect(findLaunch({ ...step, SLURM_TASK_PID: String(shell.pid) })).toBeUndefined();
    expect(findLaunch({ ...step, SLURM_TASK_PID: String(process.pid) })).toMatchObject({ ranks: 4 });
  });

  it("refuses a library with MPI's standard ABI by name", requires("cxx"), async () => {
    const cwd = scratchFolder({ ...files, "abi.cpp": 'extern "C" int MPI_Abi_get_version() { return 0; }' });
    await execute("g++", ["-shared", "-fPIC", "abi.cpp", "-o", "libmpi_abi.so"], { cwd });
    const env = { PMI_SIZE: "2", TENSORC_MPI_LIBRARY: join(cwd, "libmpi_abi.so") };
    expect(await tensorc(["run", "size.mjs"], { cwd, env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("has MPI's standard ABI (libmpi_abi)"),
    });
  });
});

describe("a rank's share of a host with eight cores", () => {
  const all = [0, 1, 2, 3, 4, 5, 6, 7];
  const seat = (bound: number[], more: Partial<Seat> = {}) => ({ host: "a", bound, allowed: all, ...more });

  it.for([
    ["leaves a binding to single cores", [seat([0]), seat([1])], all, 4],
    ["keeps a binding to sockets", [0, 4, 0, 4].map((first) => seat(all.slice(first, first + 4))), [0, 1, 2, 3], 2],
    ["counts only the ranks of its host", [seat([0]), seat([0], { host: "b" })], all, 8],
    ["stays inside an allocation", [seat([2, 3], { allowed: [2, 3] }), seat([4, 5], { allowed: [4, 5] })], [2, 3], 2],
    ["has one thread when ranks outnumber cores", Array(9).fill(seat(all)), all, 1],
  ] as const)("%s", ([, seats, cores, threads]) => {
    expect(shareOf(seats, 0)).toEqual({ cores, threads, isCrowded: seats.length > 8 });
  });
});
