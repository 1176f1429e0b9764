/**
 * Keeps the cache within its size. Listing every entry is slow, so writers keep a tally: a file that grows by a byte for
 * each disk block stored, since processes can append without a lock. Only a tally past the limit leads to a listing.
 */
import { appendFileSync, existsSync, lstatSync, readdirSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";

const DEFAULT_MEGABYTES = 512;
const DISK_BLOCK = 4096;
/** The share of the limit that an eviction leaves in use, so that many writes pass before the next. */
const KEPT_SHARE = 7 / 8;
/** Nothing else is ever removed, wherever the folder may lead. */
const ENTRY_NAME = /-[0-9a-f]{40}(\.lock|\..*\.tmp)?$/;

const blocksOf = (bytes: number): number => Math.max(1, Math.ceil(bytes / DISK_BLOCK));

function limitInBlocks(): number {
  const megabytes = Number(process.env.TENSORC_CACHE_MB || NaN);
  return ((megabytes >= 0 ? megabytes : DEFAULT_MEGABYTES) * 2 ** 20) / DISK_BLOCK;
}

/** Counts a new entry in the folder of buckets, and makes room if it is full. That entry always stays. */
export function makeRoomFor(newest: string, folder: string): void {
  const tally = join(folder, "tally");
  const isCounted = existsSync(tally);
  appendFileSync(tally, new Uint8Array(blocksOf(statSync(newest).size)), { mode: 0o600 });
  if (!isCounted || statSync(tally).size > limitInBlocks()) truncateSync(tally, evict(newest, folder));
}

/** Removes the least recently used files, and gives the blocks that are left. */
function evict(newest: string, folder: string): number {
  const files = filesIn(folder).sort((a, b) => a.used - b.used);
  const goal = KEPT_SHARE * limitInBlocks();
  let total = files.reduce((sum, { blocks }) => sum + blocks, 0);
  for (const { path, blocks } of files) {
    if (total <= goal) break;
    // The prefix covers the entry's lock too.
    if (path.startsWith(newest)) continue;
    rmSync(path, { force: true });
    total -= blocks;
  }
  return total;
}

function filesIn(folder: string): { path: string; blocks: number; used: number }[] {
  const buckets = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const paths = buckets.flatMap(({ name }) => readdirSync(join(folder, name)).map((file) => join(folder, name, file)));
  return paths.flatMap((path) => {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile() || !ENTRY_NAME.test(path)) return [];
    return [{ path, blocks: blocksOf(stats.size), used: Math.max(stats.atimeMs, stats.mtimeMs) }];
  });
}
