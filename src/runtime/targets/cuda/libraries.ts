/** Finds NVIDIA's libraries: the driver's, and those of a toolkit or of the packages on PyPI. */
import { join } from "node:path";
import { TensorcError } from "../../../ir/error.js";
import { type Library, libraryFolders, listFiles, openLibrary, tryToOpen } from "../../system/native-library.js";

/** They start threads of their own, so unloading them at exit would crash. */
const OPTIONS = { pinned: true };

function toolkitFolders(): string[] {
  const { CUDA_HOME, CUDA_PATH, VIRTUAL_ENV, CONDA_PREFIX } = process.env;
  const installed = listFiles(["/usr/local", "/opt"], (name) => /^cuda(-[\d.]+)?$/.test(name));
  const pythons = [VIRTUAL_ENV, CONDA_PREFIX].flatMap((prefix) =>
    prefix ? [join(prefix, "Lib"), ...listFiles([join(prefix, "lib")], (name) => name.startsWith("python3"))] : [],
  );
  const wheels = listFiles(
    pythons.map((folder) => join(folder, "site-packages", "nvidia")),
    (name) => /^(cu\d+|cuda_nvrtc|nccl)$/.test(name),
  );
  return [CUDA_HOME, CUDA_PATH, ...wheels, ...installed].flatMap((root) =>
    root ? ["lib64", "lib", "bin", join("bin", "x64"), join("bin", "x86_64")].map((part) => join(root, part)) : [],
  );
}

/**
 * Opens the library that the environment variable `setting` names, or else the first of `names` that there is.
 * The value `none` finds nothing.
 */
export function findNvidiaLibrary(setting: string, names: readonly string[]): Library | undefined {
  const named = process.env[setting];
  if (named === "none") return undefined;
  if (named) return openNamed(setting, named);
  const folders = [...libraryFolders(), ...toolkitFolders()];
  for (const name of names) {
    for (const path of [name, ...listFiles(folders, (file) => file === name)]) {
      const library = tryToOpen(path, OPTIONS);
      if (library) return library;
    }
  }
  return undefined;
}

function openNamed(setting: string, path: string): Library {
  try {
    return openLibrary(path, OPTIONS);
  } catch (cause) {
    throw new TensorcError(`${setting} names ${path}, which cannot be loaded: ${(cause as Error).message}`);
  }
}
