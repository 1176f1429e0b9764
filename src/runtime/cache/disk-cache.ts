/**
 * A cache of compiled code that processes share. Every failure is a miss: a damaged, full or read-only folder costs
 * time and nothing else.
 *
 * An entry is `<folder>/v1/<bucket>/<kind>-<hash of key>`, holding a checksum and then the bytes.
 */
import { createHash, randomUUID } from "node:crypto";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { buildId } from "./build-id.js";
import { makeRoomFor } from "./eviction.js";
import { withFileLock } from "./file-lock.js";
import { ExposedFolder, checkPrivateFolder, makePrivateFolder, readPrivateFile } from "./ownership.js";

const FORMAT = "v1";
const CHECKSUM_BYTES = 32;

let hasWarned = false;

/** TENSORC_CACHE_DIR, or this platform's place for a user's caches. */
export function cacheFolder(): string {
  const { TENSORC_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (TENSORC_CACHE_DIR) return resolve(TENSORC_CACHE_DIR);
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "tensorc", "Cache");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "tensorc");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "tensorc");
}

/** Only this part must be private, so that the cache's folder may be one that a group shares. */
export const entriesFolder = (): string => join(cacheFolder(), FORMAT);

/** The bytes that this build of tensorc stored under `kind` and `key`, if they are there and whole. */
export function readCache(kind: string, key: readonly string[]): Uint8Array | undefined {
  return attempt(() => readEntry(entryPath(kind, key)));
}

/** Stores bytes, atomically. */
export function writeCache(kind: string, key: readonly string[], bytes: Uint8Array): void {
  attempt(() => writeEntry(prepareEntry(kind, key), bytes));
}

/** Reads an entry, or makes and stores it. Of several processes that miss at once, one makes it and the rest wait. */
export function cached(kind: string, key: readonly string[], make: () => Uint8Array): Uint8Array {
  const found = readCache(kind, key);
  if (found) return found;
  const path = attempt(() => prepareEntry(kind, key));
  if (!path) return make();
  return withFileLock(`${path}.lock`, () => {
    const madeMeanwhile = attempt(() => readEntry(path));
    if (madeMeanwhile) return madeMeanwhile;
    const bytes = make();
    attempt(() => writeEntry(path, bytes));
    return bytes;
  });
}

function entryPath(kind: string, key: readonly string[]): string {
  const hash = createHash("sha256");
  for (const part of [buildId(), kind, ...key]) hash.update(`${part.length}:`).update(part);
  const name = hash.digest("hex");
  return join(entriesFolder(), name.slice(0, 2), `${kind.replace(/\W/g, "-")}-${name.slice(2, 42)}`);
}

/** The private folders that lead to an entry, the outer first. */
function foldersOf(path: string): string[] {
  const bucket = dirname(path);
  return [dirname(bucket), bucket];
}

/** Makes an entry's folders, and gives its path. */
function prepareEntry(kind: string, key: readonly string[]): string {
  const path = entryPath(kind, key);
  for (const folder of foldersOf(path)) makePrivateFolder(folder);
  return path;
}

/** Covers the name too, so that one entry's content never passes for another's. */
function checksum(path: string, bytes: Uint8Array): Buffer {
  return createHash("sha256").update(basename(path)).update(bytes).digest();
}

function readEntry(path: string): Uint8Array | undefined {
  for (const folder of foldersOf(path)) checkPrivateFolder(folder);
  const file = readPrivateFile(path);
  if (!file) return undefined;
  const bytes = new Uint8Array(file.subarray(CHECKSUM_BYTES));
  return checksum(path, bytes).equals(file.subarray(0, CHECKSUM_BYTES)) ? bytes : undefined;
}

function writeEntry(path: string, bytes: Uint8Array): void {
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, Buffer.concat([checksum(path, bytes), bytes]), { mode: 0o600, flag: "wx" });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
  makeRoomFor(path, entriesFolder());
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof ExposedFolder && !hasWarned) {
      hasWarned = true;
      const remedy = "Delete that folder, or set TENSORC_CACHE_DIR to another.";
      console.warn(`tensorc: compiled code is not cached, as ${error.message}. ${remedy}`);
    }
    return undefined;
  }
}
