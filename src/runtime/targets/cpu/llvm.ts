import { join } from "node:path";
import {
  type Library,
  findLibrary,
  libraryFolders,
  listFiles,
  openLibrary,
  tryToOpen,
} from "../../system/native-library.js";
import { type CpuTarget, overrideFeatures } from "./features.js";
import { bindLlvm, takeMessage } from "./llvm-api.js";
import { createCompiler, initializeBackend } from "./llvm-compile.js";
import { type NativeKernel, createLinker } from "./llvm-link.js";

export type { CpuTarget, NativeKernel };

/** libLLVM, loaded into this process. */
export interface Llvm {
  /** The major version. */
  readonly version: number;
  readonly path: string;
  readonly host: CpuTarget;
  /** Parses, verifies and optimises IR, which names no target of its own, and gives an object file. */
  compile(ir: string, target?: CpuTarget): Uint8Array;
  /** The same for this machine, in parts if the module is long. More than one thread needs OpenMP. */
  compileOnThreads(ir: string, threads: number): Uint8Array[];
  /** Loads object files and gives the named kernels. The code stays mapped while one of them is reachable. */
  link(objects: readonly Uint8Array[], symbols: readonly string[]): NativeKernel[];
}

const OLDEST_VERSION = 14;
const LIBRARY_NAME = /^(libLLVM(-[\d.]+)?\.(so[\d.]*|dylib|dll)|LLVM-C\.dll)$/;
/** Folders that hold one installation for each version, such as `llvm-15` or `llvm@18`. */
const INSTALLATION_ROOTS = ["/usr/lib", "/usr/lib64", "/opt/homebrew/opt", "/usr/local/opt", "/opt/local/libexec"];

const OPENMP_NAMES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ["libgomp.1.dylib", "libomp.dylib"],
  // LLVM's runtime leaves out the GOMP entry points on Windows.
  win32: ["libgomp-1.dll"],
};

let llvmSearch: { readonly found: Llvm | undefined } | undefined;
let openMpSearch: { readonly found: string | undefined } | undefined;

/** Loads the newest libLLVM on this machine, or the one that TENSORC_LLVM names. `TENSORC_LLVM=none` finds none. */
export function findLlvm(): Llvm | undefined {
  if (!llvmSearch) {
    const named = process.env.TENSORC_LLVM;
    const library = named === "none" ? undefined : named ? openNamed(named) : openNewest();
    llvmSearch = { found: library && start(library) };
  }
  return llvmSearch.found;
}

/** Loads an OpenMP runtime so that kernels can link to it, and gives its name. */
export function findOpenMp(): string | undefined {
  if (!openMpSearch) {
    const names = OPENMP_NAMES[process.platform] ?? ["libgomp.so.1", "libomp.so.5", "libomp.so"];
    // Its threads outlive every kernel, so unloading it at exit would crash them.
    const library = findLibrary(names, { global: true, pinned: true });
    openMpSearch = { found: library?.address("GOMP_parallel") ? library.path : undefined };
  }
  return openMpSearch.found;
}

function openNamed(name: string): Library {
  let library: Library;
  try {
    library = openLibrary(name);
  } catch (cause) {
    throw new Error(`TENSORC_LLVM names ${name}, which cannot be loaded: ${(cause as Error).message}`, { cause });
  }
  if (!versionOf(library))
    throw new Error(`TENSORC_LLVM names ${name}, which is not libLLVM ${OLDEST_VERSION} or later`);
  return library;
}

function openNewest(): Library | undefined {
  const installations = listFiles(INSTALLATION_ROOTS, (name) => /^llvm[-@]?\d*$/.test(name));
  const folders = [...libraryFolders(), ...installations.map((folder) => join(folder, "lib"))];
  const candidates = listFiles(folders, (name) => LIBRARY_NAME.test(name))
    .map((path) => ({ path, version: versionInPath(path) }))
    .filter(({ version }) => version >= OLDEST_VERSION)
    .sort((a, b) => b.version - a.version);
  for (const { path } of candidates) {
    const library = tryToOpen(path);
    if (library && versionOf(library)) return library;
  }
  return undefined;
}

/** Loading a candidate to ask it takes tens of milliseconds. A path with no version is tried last. */
function versionInPath(path: string): number {
  const digits = /libLLVM(?:-|\.so\.)(\d+)/.exec(path) ?? /llvm[-@]?(\d+)/.exec(path);
  return digits ? Number(digits[1]) : OLDEST_VERSION;
}

/** The major version, if it is one that we support. Before 16, only the newest function tells. */
function versionOf(library: Library): number | undefined {
  if (library.address("LLVMGetVersion")) {
    const major = new Uint32Array(1);
    library.bind<(major: Uint32Array, minor: null, patch: null) => void>("void LLVMGetVersion(void *, void *, void *)")(
      major,
      null,
      null,
    );
    return major[0];
  }
  if (library.address("LLVMPointerTypeInContext")) return 15;
  return library.address("LLVMAddMetadataToInst") ? 14 : undefined;
}

function start(library: Library): Llvm {
  const version = versionOf(library) as number;
  const api = bindLlvm(library);
  if (version === 14) api.parseCommandLineOptions(2, ["tensorc", "-opaque-pointers"], null);

  const host: CpuTarget = {
    triple: takeMessage(api, api.getDefaultTargetTriple()),
    cpu: takeMessage(api, api.getHostCpuName()),
    features: overrideFeatures(takeMessage(api, api.getHostCpuFeatures()), process.env.TENSORC_CPU_FEATURES ?? ""),
  };
  initializeBackend(library, host.triple);

  const link = createLinker(api);
  return { version, path: library.path, host, link, ...createCompiler(library, api, version, host, link) };
}
