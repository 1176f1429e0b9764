import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { TensorcError } from "../ir/error.js";

/** A path as messages show it: from the working folder if it lies inside, and whole otherwise. */
export function displayPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith("..") ? resolve(path) : fromHere;
}

export function isFile(path: string | URL): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The absolute path of a file named on the command line, which must exist and have one of `endings`. */
export function inputFile(path: string, endings: readonly string[]): string {
  if (!isFile(path)) throw new TensorcError(`there is no file ${path}`);
  if (!endings.some((ending) => path.endsWith(ending))) {
    const choices = new Intl.ListFormat("en", { type: "disjunction" }).format(endings);
    throw new TensorcError(`${path} is not a ${choices} file`);
  }
  return resolve(path);
}

export const isTensorFile = (path: string): boolean => path.endsWith(".tensor.ts");
