import { accessSync, constants, existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { cacheFolder, entriesFolder } from "../runtime/cache/disk-cache.js";
import { ExposedFolder, makePrivateFolder } from "../runtime/cache/ownership.js";
import { chosenFlavor, mpiFlavors } from "../runtime/ranks/mpi/launcher.js";
import { memoryLimit } from "../runtime/system/memory-limit.js";
import { findLlvm, findOpenMp } from "../runtime/targets/cpu/llvm.js";
import { NO_DRIVER, findGpu } from "../runtime/targets/cuda/gpu.js";
import { findNccl } from "../runtime/targets/cuda/nccl-api.js";
import { findNvrtc } from "../runtime/targets/cuda/nvrtc.js";
import { dawnAdapter, findDawn } from "../runtime/targets/webgpu/dawn.js";
import { describeAdapter } from "../runtime/targets/webgpu/device.js";
import { MPI_PACKAGES, MPI_TITLES, findMpirun } from "./mpirun.js";

export interface Finding {
  readonly title: string;
  readonly found: boolean;
  /** What was found, or what follows from its absence. */
  readonly detail: string;
  readonly remedy?: string;
}

type Installer = "apt" | "dnf" | "pacman" | "brew" | "winget";

interface Part {
  readonly title: string;
  /** Describes the part if it is there. It may throw to say why it is not. */
  readonly find: () => string | undefined | Promise<string | undefined>;
  readonly without: string;
  /** The command that installs it, where that is no system package. */
  readonly remedy?: string;
  readonly packages?: Partial<Record<Installer, string>>;
}

const PARTS: Readonly<Record<string, Part>> = {
  llvm: {
    title: "LLVM",
    find: describeLlvm,
    without: "kernels run on the js target",
    packages: { apt: "llvm-runtime", dnf: "llvm-libs", pacman: "llvm-libs", brew: "llvm", winget: "LLVM.LLVM" },
  },
  openmp: {
    title: "OpenMP",
    find: findOpenMp,
    without: "the cpu target runs on one thread",
    packages: { apt: "libgomp1", dnf: "libgomp", pacman: "gcc-libs", brew: "libomp" },
  },
  mpi: {
    title: "MPI",
    find: describeMpi,
    without: "programs run on one rank",
    packages: MPI_PACKAGES.openmpi,
  },
  webgpu: {
    title: "WebGPU",
    find: describeWebGpu,
    without: "the webgpu target runs only in browsers",
    remedy: "npm install webgpu",
  },
  cuda: {
    title: "CUDA",
    find: describeGpu,
    without: "there is no cuda target; it needs an NVIDIA GPU and its driver",
  },
  nvrtc: {
    title: "NVRTC",
    find: describeNvrtc,
    without: "the cuda target cannot compile",
    remedy: "pip install nvidia-cuda-nvrtc",
  },
  nccl: {
    title: "NCCL",
    find: () => describeLibrary(findNccl()),
    without: "collectives on cuda go through the host",
    remedy: "pip install nvidia-nccl-cu13",
  },
  cache: {
    title: "Cache",
    find: writableCacheFolder,
    without: "every run compiles afresh, until TENSORC_CACHE_DIR names a writable folder",
  },
};

const INSTALL_COMMANDS: Readonly<Record<Installer, string>> = {
  apt: "sudo apt-get install",
  dnf: "sudo dnf install",
  pacman: "sudo pacman -S",
  brew: "brew install",
  winget: "winget install",
};

export async function examineMachine(): Promise<Record<string, Finding>> {
  const findings: Record<string, Finding> = {};
  for (const [name, part] of Object.entries(PARTS)) findings[name] = await examine(part);
  return findings;
}

export function formatFindings(findings: Record<string, Finding>): string {
  const row = (title: string, text: string) => `${title.padEnd(9)}${text}`;
  const hardware = `${availableParallelism()} cores, ${(memoryLimit() / 1e9).toFixed(1)} GB`;
  return [
    row("Node", `${process.versions.node} on ${process.platform} ${process.arch}, ${hardware}`),
    ...Object.values(findings).flatMap(({ title, detail, remedy }) => [
      row(title, detail),
      ...(remedy ? [row("", `Install it with: ${remedy}`)] : []),
    ]),
  ].join("\n");
}

async function examine({ title, find, without, remedy, packages }: Part): Promise<Finding> {
  try {
    const detail = await find();
    if (detail) return { title, found: true, detail };
  } catch (error) {
    return { title, found: false, detail: `unusable: ${(error as Error).message}` };
  }
  return { title, found: false, detail: `not found, so ${without}`, remedy: remedy ?? installCommand(packages) };
}

/** The command that installs one of the packages on this system. */
export function installCommand(packages: Part["packages"]): string | undefined {
  const installer = installerHere();
  return packages?.[installer] && `${INSTALL_COMMANDS[installer]} ${packages[installer]}`;
}

/** The one that `tensorc run` would use comes first. */
function describeMpi(): string | undefined {
  const used = findMpirun(chosenFlavor(process.env));
  if (!used) return undefined;
  const others = mpiFlavors.flatMap((flavor) => (flavor !== used.flavor && findMpirun(flavor)) || []);
  const describe = ({ flavor, version, path }: typeof used) => `${MPI_TITLES[flavor]} ${version} (${path})`;
  return [describe(used), ...others.map((other) => `with --mpi ${other.flavor}, ${describe(other)}`)].join("; ");
}

async function describeWebGpu(): Promise<string | undefined> {
  const entry = findDawn();
  return entry && describeAdapter(await dawnAdapter(entry));
}

function describeLlvm(): string | undefined {
  const llvm = findLlvm();
  if (!llvm) return undefined;
  const features = llvm.host.features.split(",");
  const vectors = ["avx512f", "avx2", "sse2", "neon"].find((name) => features.includes(`+${name}`));
  return `${llvm.version} (${llvm.path}), for ${llvm.host.cpu}${vectors ? ` with ${vectors}` : ""}`;
}

function describeGpu(): string | undefined {
  const gpu = findGpu();
  if (gpu === NO_DRIVER) return undefined;
  if (typeof gpu === "string") throw new Error(gpu);
  const memory = `${(gpu.bytes / 1e9).toFixed(1)} GB`;
  return `${gpu.name}, sm_${gpu.architecture}, ${memory}, with a driver for CUDA ${gpu.cudaVersion.join(".")}`;
}

function describeNvrtc(): string | undefined {
  const gpu = findGpu();
  return describeLibrary(findNvrtc(typeof gpu === "string" ? undefined : gpu));
}

const describeLibrary = (found?: { version: string; path: string }) => found && `${found.version} (${found.path})`;

function writableCacheFolder(): string | undefined {
  try {
    makePrivateFolder(entriesFolder());
    accessSync(entriesFolder(), constants.W_OK);
    return cacheFolder();
  } catch (error) {
    if (error instanceof ExposedFolder) throw error;
    return undefined;
  }
}

function installerHere(): Installer {
  if (process.platform === "darwin") return "brew";
  if (process.platform === "win32") return "winget";
  return (["dnf", "pacman"] as const).find((name) => existsSync(`/usr/bin/${name}`)) ?? "apt";
}
