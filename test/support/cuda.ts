import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { inRoot } from "../../scripts/checkout.mjs";
import { nvidiaFiles } from "../../scripts/requirements.mjs";
import { lacks } from "./requires.js";

const SOURCES = inRoot("test/cuda/double");

/** `npm run test:gpu` sets it. */
export const isRealGpu = process.env.TENSORC_TEST_GPU === "1";

/** The rows of scripts/requirements.mjs that emulation needs. */
export const EMULATION = ["cxx", "nvidia"];

/** The flags with which g++ finds NVIDIA's headers. */
export function includeFlags() {
  const { cudaHeader, ncclHeader } = nvidiaFiles();
  return [join(SOURCES, "include"), dirname(cudaHeader), dirname(ncclHeader)].map((folder) => `-I${folder}`);
}

/** Builds the double of the driver, NVRTC and NCCL, unless it is there, and gives its path. */
export function buildDouble() {
  const folder = inRoot(".cache", "cuda-double");
  const hash = createHash("sha256").update(SOURCES);
  for (const name of readdirSync(SOURCES).filter((name) => name.includes("."))) {
    hash.update(readFileSync(join(SOURCES, name)));
  }
  // The disk cache knows a compiler by its path, so a changed shim needs a new one.
  const library = join(folder, `double-${hash.digest("hex").slice(0, 16)}.so`);
  if (existsSync(library)) return library;
  mkdirSync(folder, { recursive: true });
  const draft = `${library}.${process.pid}`;
  execFileSync("g++", [
    ...["-std=c++17", "-O1", "-fwrapv", "-shared", "-fPIC", "-U_FORTIFY_SOURCE", "-fcf-protection=none"],
    ...includeFlags(),
    `-DSHIM_PATH=${JSON.stringify(join(SOURCES, "shim.h"))}`,
    `-DSCRATCH_FOLDER=${JSON.stringify(folder)}`,
    ...[join(SOURCES, "double.cpp"), "-o", draft],
  ]);
  renameSync(draft, library);
  return library;
}

/**
 * The environment in which the `cuda` target works: emulated, or under `npm run test:gpu` as the machine has it.
 * Each new program costs a run of g++, about a tenth of a second.
 *
 * @example
 * it("runs on cuda", requires(...EMULATION), async () => {
 *   await tensorc(["run", "main.ts", "--target", "cuda"], { env: cudaSettings() });
 * });
 */
export function cudaSettings(): Record<string, string> {
  if (lacks(...EMULATION)) return {};
  if (isRealGpu) {
    const { nvrtc, nccl } = nvidiaFiles();
    return { TENSORC_NVRTC: process.env.TENSORC_NVRTC ?? nvrtc, TENSORC_NCCL: process.env.TENSORC_NCCL ?? nccl };
  }
  const double = buildDouble();
  return { TENSORC_CUDA_DRIVER: double, TENSORC_NVRTC: double, TENSORC_NCCL: double };
}

/** Makes `{ device: "cuda" }` work in this test file, and in the programs that it starts. Call it at the top. */
export function useCuda() {
  Object.assign(process.env, cudaSettings());
}
