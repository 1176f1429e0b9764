/** Finds `mpirun`, and starts a job with it. */
import { spawn, spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { constants } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { LIBRARY_NAMES } from "../runtime/ranks/mpi/api.js";
import { INSIDE_RANK, type MpiFlavor } from "../runtime/ranks/mpi/launcher.js";
import { isFile } from "./paths.js";

export interface Mpirun {
  readonly path: string;
  readonly flavor: MpiFlavor;
  readonly version: string;
}

export interface JobOptions {
  readonly ranks: number;
  readonly hostfile?: string;
}

export interface Invocation {
  readonly command: string;
  readonly args: string[];
  readonly env: NodeJS.ProcessEnv;
}

export const MPI_TITLES = { openmpi: "Open MPI", mpich: "MPICH" } as const;

export const MPI_PACKAGES = {
  openmpi: { apt: "openmpi-bin", dnf: "openmpi", pacman: "openmpi", brew: "open-mpi" },
  mpich: { apt: "mpich", dnf: "mpich", brew: "mpich" },
} as const;

/** The first `mpirun` on the PATH, or the first of one flavor. Debian installs each under a suffix as well. */
export function findMpirun(wanted?: MpiFlavor): Mpirun | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const names = wanted ? ["mpirun", `mpirun.${wanted}`] : ["mpirun"];
  for (const path of folders.flatMap((folder) => names.map((name) => join(folder, name))).filter(isFile)) {
    const about = spawnSync(path, ["--version"], { encoding: "utf8" }).stdout ?? "";
    const flavor = /Open ?(MPI|RTE)/.test(about) ? "openmpi" : /HYDRA|Intel/.test(about) ? "mpich" : undefined;
    if (flavor && flavor === (wanted ?? flavor)) return { path, flavor, version: /\d+\.[\d.]+/.exec(about)?.[0] ?? "" };
  }
  return undefined;
}

/** The library that was installed with an `mpirun` outside the system's folders, where the loader would miss it. */
function libraryBeside({ path, flavor }: Mpirun): string | undefined {
  return LIBRARY_NAMES[flavor].map((name) => join(dirname(realpathSync(path)), "..", "lib", name)).find(isFile);
}

function openMpiFlags(env: NodeJS.ProcessEnv, { hostfile }: JobOptions): string[] {
  const isLocal = !hostfile && !["SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID", "PE_HOSTFILE"].some((name) => env[name]);
  return [
    "--oversubscribe",
    ...(process.getuid?.() === 0 ? ["--allow-run-as-root"] : []),
    // Probing for networks is most of the start-up, and one host needs none.
    ...(isLocal && !env.OMPI_MCA_pml && !env.OMPI_MCA_btl ? ["--mca", "pml", "ob1", "--mca", "btl", "self,vader"] : []),
    // MPICH passes on the whole environment, but Open MPI only to the ranks on this host.
    ...Object.keys(env).flatMap((name) => (/^(TENSORC_.*|NODE_OPTIONS|NO_COLOR)$/.test(name) ? ["-x", name] : [])),
  ];
}

/** How to run `program`, a command with its arguments, on each rank. */
export function invocationOf(mpirun: Mpirun, options: JobOptions, program: readonly string[]): Invocation {
  const given = { TENSORC_MPI_LIBRARY: libraryBeside(mpirun), ...process.env, [INSIDE_RANK]: undefined };
  const env = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const args = [
    ...["-n", String(options.ranks)],
    ...(options.hostfile ? ["-hostfile", options.hostfile] : []),
    ...(mpirun.flavor === "openmpi" ? openMpiFlags(env, options) : []),
    ...program,
  ];
  return { command: mpirun.path, args, env };
}

/** Runs the job to its end and gives its status. The job does not outlive this process. */
export function runJob({ command, args, env }: Invocation): Promise<number> {
  const job = spawn(command, args, { env, stdio: "inherit" });
  // Its input ends without a line only if this process is killed outright.
  const guard = spawn("/bin/sh", ["-c", 'read -r line || kill "$0"', String(job.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
  });
  guard.stdin.on("error", () => {});
  let interruption: NodeJS.Signals | undefined;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => job.kill((interruption = signal) === "SIGHUP" ? "SIGTERM" : signal));
  }
  return new Promise<number>((resolve, reject) => {
    job.on("error", reject).on("exit", (status, signal) => {
      const cause = interruption ?? signal;
      resolve(cause ? 128 + constants.signals[cause] : (status ?? 1));
    });
  }).finally(() => guard.stdin.end("\n"));
}
