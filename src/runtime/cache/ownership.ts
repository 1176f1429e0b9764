/** Entries are run as code, so the cache uses only files and folders that no other user can have written. */
import { type Stats, closeSync, constants, fstatSync, lstatSync, mkdirSync, openSync, readFileSync } from "node:fs";

const WRITABLE_BY_OTHERS = 0o022;

/** Windows has no such bits, and keeps a user's folders private by other means. */
function exposureOf({ uid, mode }: Stats): string | undefined {
  if (!process.geteuid) return undefined;
  if (uid !== process.geteuid()) return "belongs to another user";
  return mode & WRITABLE_BY_OTHERS ? "can be written by other users" : undefined;
}

export class ExposedFolder extends Error {}

/** Throws unless the folder is there and is this user's alone. */
export function checkPrivateFolder(path: string): void {
  const exposure = exposureOf(lstatSync(path));
  if (exposure) throw new ExposedFolder(`${path} ${exposure}`);
}

export function makePrivateFolder(path: string): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  checkPrivateFolder(path);
}

/** Asks about the open file, which cannot be swapped for another meanwhile. */
export function readPrivateFile(path: string): Buffer | undefined {
  const file = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(file);
    return stats.isFile() && !exposureOf(stats) ? readFileSync(file) : undefined;
  } finally {
    closeSync(file);
  }
}
