import { mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { TensorcError } from "../ir/error.js";
import { displayPath } from "./paths.js";

export interface OutputFile {
  readonly path: string;
  readonly text: string;
}

/** Writes every file beside its place before it replaces any, so that a failure leaves earlier output whole. */
export function writeTogether(files: readonly OutputFile[]): void {
  const drafts = new Map<string, string>();
  try {
    for (const { path, text } of files) {
      try {
        mkdirSync(dirname(path), { recursive: true });
        if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is a folder");
        const draft = `${path}.${process.pid}.tmp`;
        drafts.set(draft, path);
        writeFileSync(draft, text);
      } catch (error) {
        throw new TensorcError(`cannot write ${displayPath(path)}: ${(error as Error).message}`);
      }
    }
    for (const [draft, path] of drafts) renameSync(draft, path);
  } finally {
    for (const draft of drafts.keys()) rmSync(draft, { force: true });
  }
}
