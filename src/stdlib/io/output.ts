/** Replaces a file at one stroke: whoever opens it finds the old content or all of the new. */
import { randomBytes } from "node:crypto";
import { type Stats, constants } from "node:fs";
import { type FileHandle, access, lstat, open, readlink, realpath, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { TensorcError } from "../../ir/error.js";

const MAX_LINKS = 40;

export interface OutputFile {
  /** As the user gave it. */
  readonly path: string;
  /** Where the content goes until it is complete, for a library that opens the file itself. */
  readonly draftPath: string;
  /** Writes the whole content, through gzip if the name asks for it. */
  write(chunks: AsyncIterable<Uint8Array | string>): Promise<void>;
}

export const asksForGzip = (path: string): boolean => /\.gz$/i.test(path);

/** Follows symbolic links, so that they survive, even to a file that is not there yet. */
async function findTarget(path: string): Promise<{ target: string; old?: Stats }> {
  for (let target = resolve(path), links = 0; links < MAX_LINKS; links++) {
    const old = await lstat(target).catch((error: NodeJS.ErrnoException) => {
      if (error.code === "ENOENT") return undefined;
      throw error;
    });
    if (!old?.isSymbolicLink()) return { target, old };
    target = resolve(await realpath(dirname(target)), await readlink(target));
  }
  throw new TensorcError("its symbolic links form a loop");
}

function writeTo(draft: FileHandle, path: string): OutputFile["write"] {
  const store = (chunks: AsyncIterable<Uint8Array | string>): Promise<void> => writeFile(draft, chunks);
  return asksForGzip(path) ? (chunks) => pipeline(chunks, createGzip(), store) : store;
}

export async function replaceFile(path: string, fill: (file: OutputFile) => Promise<void>): Promise<void> {
  const { target, old } = await findTarget(path);
  if (old && !old.isFile()) throw new TensorcError(old.isDirectory() ? "it is a folder" : "it is not a regular file");
  if (old) await access(target, constants.W_OK);
  const draftPath = join(dirname(target), `.tensorc-${randomBytes(6).toString("hex")}.tmp`);
  const draft = await open(draftPath, "wx", old ? 0o600 : 0o666).catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ENOENT" ? new TensorcError(`there is no folder ${dirname(target)}`) : error;
  });
  try {
    await fill({ path, draftPath, write: writeTo(draft, path) });
    if (old) await draft.chmod(old.mode);
    await draft.sync();
    await draft.close();
    await rename(draftPath, target);
  } catch (error) {
    await draft.close();
    await rm(draftPath, { force: true });
    throw error;
  }
}
