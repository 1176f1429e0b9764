import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import type Koffi from "koffi";
import type { LibraryHandle } from "koffi";

/** A shared library that stays loaded until the process ends. */
export interface Library {
  readonly path: string;
  /** Binds a function from its C prototype. `F` is the caller's statement of what that prototype means in JavaScript. */
  bind<F extends (...args: never[]) => unknown>(prototype: string): F;
  /** The address of an exported function or variable, if there is one by that name. */
  address(symbol: string): bigint | undefined;
}

export interface OpenOptions {
  /** Lets libraries and kernels that are loaded later resolve its symbols (`RTLD_GLOBAL`). */
  readonly global?: boolean;
  /** Keeps it mapped through exit (`RTLD_NODELETE`), as a library that owns running threads needs. */
  readonly pinned?: boolean;
}

/** Native calls run on a stack of koffi's own, whose default is a quarter of what C code expects. */
const STACK_BYTES = 8 << 20;

const RTLD_LAZY = 1;
const RTLD_NODELETE = process.platform === "darwin" ? 0x80 : 0x1000;

/** koffi unloads a library whose handle is collected. */
const openHandles: LibraryHandle[] = [];
let loadedKoffi: typeof Koffi | undefined;
let loadedCLibrary: Library | undefined;

/** The foreign function interface, loaded on first use so that importing this module costs nothing. */
export function ffi(): typeof Koffi {
  if (loadedKoffi) return loadedKoffi;
  loadedKoffi = createRequire(import.meta.url)("koffi") as typeof Koffi;
  try {
    loadedKoffi.config({ sync_stack_size: STACK_BYTES });
  } catch {
    // The program used koffi before we did, which fixes its settings.
  }
  return loadedKoffi;
}

/** Opens a library by path, or by a name for the system's loader to look up. Throws the loader's reason. */
export function openLibrary(path: string, { global = false, pinned = false }: OpenOptions = {}): Library {
  const handle = ffi().load(path, { global, lazy: true });
  if (pinned && process.platform !== "win32") {
    cLibrary().bind<(path: string, flags: number) => unknown>("void *dlopen(str, int)")(
      path,
      RTLD_LAZY | RTLD_NODELETE,
    );
  }
  return keep(handle, path);
}

/** Opens the first of `names` that loads, trying the system's loader and then the usual folders. */
export function findLibrary(names: readonly string[], options?: OpenOptions): Library | undefined {
  for (const name of names) {
    const library = tryToOpen(name, options);
    if (library) return library;
  }
  for (const name of names) {
    for (const path of listFiles(libraryFolders(), (file) => file === name)) {
      const library = tryToOpen(path, options);
      if (library) return library;
    }
  }
  return undefined;
}

/** Like `openLibrary`, for a candidate that may be absent, of another architecture or short of a dependency. */
export function tryToOpen(path: string, options?: OpenOptions): Library | undefined {
  ffi();
  try {
    return openLibrary(path, options);
  } catch {
    return undefined;
  }
}

/** The C library that the process already has. */
export function cLibrary(): Library {
  return (loadedCLibrary ??= keep(ffi().load(process.platform === "win32" ? "ucrtbase.dll" : null), "libc"));
}

/** The folders where this platform keeps shared libraries, the user's own first. */
export function libraryFolders(): string[] {
  const listed = (variable: string) => (process.env[variable] ?? "").split(delimiter).filter(Boolean);
  const conda = (...folder: string[]) => listed("CONDA_PREFIX").map((prefix) => join(prefix, ...folder));
  switch (process.platform) {
    case "win32":
      return [
        ...listed("PATH"),
        ...conda("Library", "bin"),
        ...listed("ProgramFiles").map((p) => join(p, "LLVM", "bin")),
      ];
    case "darwin":
      return [
        ...listed("DYLD_LIBRARY_PATH"),
        ...conda("lib"),
        ...["/opt/homebrew", "/usr/local"].flatMap((brew) => [`${brew}/lib`, `${brew}/opt/libomp/lib`]),
        "/opt/local/lib",
      ];
    default: {
      const machine = { x64: "x86_64", arm64: "aarch64", ppc64: "powerpc64le" }[process.arch as string] ?? process.arch;
      const system = ["/usr/local/lib", `/usr/lib/${machine}-linux-gnu`, "/usr/lib64", "/usr/lib"];
      return [...listed("LD_LIBRARY_PATH"), ...conda("lib"), ...system];
    }
  }
}

/** The paths of the entries of `folders` whose names are accepted. A missing folder has none. */
export function listFiles(folders: readonly string[], accept: (name: string) => boolean): string[] {
  return folders.flatMap((folder) => {
    try {
      return readdirSync(folder)
        .filter(accept)
        .map((name) => join(folder, name));
    } catch {
      return [];
    }
  });
}

function keep(handle: LibraryHandle, path: string): Library {
  openHandles.push(handle);
  return {
    path,
    bind: <F>(prototype: string) => handle.func(prototype) as F,
    address(symbol) {
      try {
        return handle.symbol(symbol) as bigint;
      } catch {
        return undefined;
      }
    },
  };
}
