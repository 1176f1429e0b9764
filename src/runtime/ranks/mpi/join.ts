/** Joins the MPI job that this process was started in, if any, and sees to it that the job ends when a rank fails. */
import { randomBytes } from "node:crypto";
import { writeSync } from "node:fs";
import { inspect } from "node:util";
import { isMainThread } from "node:worker_threads";
import { TensorcError } from "../../../ir/error.js";
import type { Group } from "../group.js";
import { loadMpi, newSlot } from "./api.js";
import { findSeat, moveTo, shareOf } from "./cores.js";
import { MpiJob } from "./job.js";
import { INSIDE_RANK, type LaunchSettings, findLaunch } from "./launcher.js";

/** Other threads exist, but only the main one calls MPI. */
const THREAD_FUNNELED = 1;
/** How long a failing rank lets the others finish what they are printing, in milliseconds. */
const GRACE = 1000;

/** MPI starts once in a process, so several copies of the runtime, as in standalone bundles, share the membership. */
const MEMBERSHIP = Symbol.for("tensorc.membership.1");
const shared = globalThis as {
  [MEMBERSHIP]?: { readonly world: Group; readonly threads: number; readonly keepMoving?: () => void };
};

/** This rank's share of its host's cores, if it is one of several. */
export const threadsOfRank = (): number | undefined => shared[MEMBERSHIP]?.threads;

/** For a wait outside MPI, whose messages move only while it is being called. */
export const keepMpiMoving = (): void => shared[MEMBERSHIP]?.keepMoving?.();

/** This rank's number among those of its host. */
export function localRank(): number {
  const { hosts = [], rank = 0 } = shared[MEMBERSHIP]?.world ?? {};
  return hosts.slice(0, rank).filter((host) => host === hosts[rank]).length;
}

export function joinJob(): Group | undefined {
  const launch = isMainThread ? findLaunch(process.env) : undefined;
  if (!launch) return shared[MEMBERSHIP]?.world;
  const job = start(launch);
  process.env[INSIDE_RANK] = "1";
  if (!job) return undefined;
  leaveAtExit(job);
  const own = { ...findSeat(launch.isAllocation), entropy: String(randomBytes(8).readBigUInt64LE()) };
  const seats = job.world.allGatherJson({ doing: "starting", digest: 0 }, own);
  const { cores, threads, isCrowded } = shareOf(seats, job.rank);
  // A user who asks for more threads than the share needs the cores for them.
  moveTo(Number(process.env.TENSORC_THREADS) > cores.length ? [...cores, ...seats[job.rank].allowed] : cores);
  job.hosts = seats.map(({ host }) => host);
  job.entropy = BigInt(seats[0].entropy);
  job.isCrowded = isCrowded;
  shared[MEMBERSHIP] = { world: job.world, threads, keepMoving: () => job.keepMoving() };
  return job.world;
}

/** Gives nothing if this process turns out to be the only rank. */
function start({ ranks, rank, flavors }: LaunchSettings): MpiJob | undefined {
  const started = `this process was started as ${ranks === undefined ? `rank ${rank}` : `one of ${ranks} ranks`}`;
  const mayBeAlone = ranks === undefined && rank === 0;
  const mpi = loadMpi(flavors);
  if (!mpi) {
    if (mayBeAlone) return undefined;
    const hint = "`tensorc doctor` says how to install it, and TENSORC_MPI_LIBRARY can name its library.";
    throw new TensorcError(`${started}, but the library of ${flavors.join(" or ")} was not found`, undefined, hint);
  }
  mpi.Init_thread(null, null, THREAD_FUNNELED, newSlot());
  const job = new MpiJob(mpi);
  if (job.size === 1 && mayBeAlone) {
    job.finish();
    return undefined;
  }
  if (ranks === undefined ? job.size > 1 : job.size === ranks) return job;
  throw new TensorcError(
    `${started}, but ${mpi.path} sees ${job.size === 1 ? "only this one" : job.size}, so it does not belong with the launcher`,
    undefined,
    "Set TENSORC_MPI to openmpi or mpich, or TENSORC_MPI_LIBRARY to the launcher's own library. " +
      "Give srun --mpi=pmix for Open MPI, or --mpi=pmi2 for MPICH.",
  );
}

function leaveAtExit(job: MpiJob): void {
  let uncaught: { readonly error: unknown } | undefined;
  process.on("uncaughtExceptionMonitor", (error) => {
    if (process.listenerCount("uncaughtException") === 0 && !process.hasUncaughtExceptionCaptureCallback()) {
      uncaught = { error };
    }
  });
  process.on("exit", (code) => {
    const status = Number(process.exitCode ?? code);
    if (status === 0) return job.finish();
    // Node would print it after this listener, which is too late.
    if (uncaught) writeSync(process.stderr.fd, `${inspect(uncaught.error)}\n`);
    if (!job.finishWithin(GRACE))
      job.abort(`tensorc: rank ${job.rank} ended with status ${status}, so the job is stopped`, status);
    if (uncaught) process.exit(status);
  });
}
