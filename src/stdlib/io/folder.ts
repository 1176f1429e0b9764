import { mkdir, readdir, rename } from "node:fs/promises";
import { within } from "./failure.js";

export const makeFolder = (path: string): Promise<unknown> =>
  within(`cannot make the folder ${path}`, () => mkdir(path, { recursive: true }));

export const moveFile = (from: string, to: string): Promise<void> =>
  within(`cannot move ${from} to ${to}`, () => rename(from, to));

/** The names in a folder. One that is not there has none. */
export function listFolder(path: string): Promise<string[]> {
  return within(`cannot list the folder ${path}`, () =>
    readdir(path).catch((error: NodeJS.ErrnoException) => {
      if (error.code === "ENOENT") return [];
      throw error;
    }),
  );
}
