/**
 * A cache of compiled code that processes share. Every failure is a miss: a damaged, full or read-only folder costs
 * time and nothing else.
 *
 * An entry is `<folder>/v1/<bucket>/<kind>-<hash of key>`, holding a checksum and then the bytes.
 */
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { buildId } from "./build-id.js";
import { withFileLock } from "./file-lock.js";

const FORMAT = "v1";
const CHECKSUM_BYTES = 32;
const DEFAULT_MEGABYTES = 512;
/** Each bucket keeps to its share of the limit, so that a write looks at few files. */
const BUCKETS = 256;
const DISK_BLOCK = 4096;

/** TENSORC_CACHE_DIR, or this platform's place for a user's caches. */
export function cacheFolder(): string {
  const { TENSORC_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (TENSORC_CACHE_DIR) return resolve(TENSORC_CACHE_DIR);
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "tensorc", "Cache");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "tensorc");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "tensorc");
}

/** The bytes that this build of tensorc stored under `kind` and `key`, if they are there and whole. */
export function readCache(kind: string, key: readonly string[]): Uint8Array | undefined {
  return attempt(() => readEntry(entryPath(kind, key)));
}

/** Stores bytes, atomically. */
export function writeCache(kind: string, key: readonly string[], bytes: Uint8Array): void {
  attempt(() => writeEntry(entryPath(kind, key), bytes));
}

/** Reads an entry, or makes and stores it. Of several processes that miss at once, one makes it and the rest wait. */
export function cached(kind: string, key: readonly string[], make: () => Uint8Array): Uint8Array {
  const path = attempt(() => entryPath(kind, key));
  if (!path) return make();
  const read = () => attempt(() => readEntry(path));
  const found = read();
  if (found) return found;

  attempt(() => createBucket(path));
  return withFileLock(`${path}.lock`, () => {
    const madeMeanwhile = read();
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
  return join(cacheFolder(), FORMAT, name.slice(0, 2), `${kind.replace(/\W/g, "-")}-${name.slice(2, 42)}`);
}

/** Covers the name too, so that one entry's content never passes for another's. */
function checksum(path: string, bytes: Uint8Array): Buffer {
  return createHash("sha256").update(basename(path)).update(bytes).digest();
}

function readEntry(path: string): Uint8Array | undefined {
  const file = readFileSync(path);
  const bytes = new Uint8Array(file.subarray(CHECKSUM_BYTES));
  return checksum(path, bytes).equals(file.subarray(0, CHECKSUM_BYTES)) ? bytes : undefined;
}

function writeEntry(path: string, bytes: Uint8Array): void {
  createBucket(path);
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, Buffer.concat([checksum(path, bytes), bytes]), { mode: 0o600, flag: "wx" });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
  evictBeside(path);
}

/** Entries are run as code, so only their owner may write them. */
function createBucket(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
}

/** Removes the least recently used files of a new entry's bucket, until the bucket is within its share. */
function evictBeside(newest: string): void {
  const megabytes = Number(process.env.TENSORC_CACHE_MB || NaN);
  let room = ((megabytes >= 0 ? megabytes : DEFAULT_MEGABYTES) * 2 ** 20) / BUCKETS;
  const files = readdirSync(dirname(newest)).flatMap((name) => {
    const path = join(dirname(newest), name);
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats
      ? [{ path, size: Math.max(stats.size, DISK_BLOCK), used: Math.max(stats.atimeMs, stats.mtimeMs) }]
      : [];
  });
  for (const { path, size } of files.sort((a, b) => b.used - a.used)) {
    room -= size;
    if (room < 0 && !path.startsWith(newest)) rmSync(path, { force: true });
  }
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
