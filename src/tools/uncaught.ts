import { readFileSync, writeSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import { type SourcePosition, type TensorcError, formatDiagnostic } from "../ir/error.js";
import { displayPath } from "./paths.js";

/** Deep enough to reach from inside the compiler back to the user's call. */
const STACK_FRAMES = 64;

/** Makes an uncaught `TensorcError` end the process with its message and code frame, and without our stack. */
export function reportUncaughtErrors(): void {
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, STACK_FRAMES);
  // A monitor, unlike a handler, leaves every other error to Node.
  process.on("uncaughtExceptionMonitor", (error) => {
    const isHandled = process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback();
    const report = isHandled ? undefined : describe(error);
    if (report === undefined) return;
    writeSync(process.stderr.fd, `${report}\n`);
    process.exit(1);
  });
}

/** By name, because an error from the loader's thread or from another copy of tensorc has a different class. */
export function isTensorcError(error: unknown): error is TensorcError {
  return (error as Error | null | undefined)?.name === "TensorcError";
}

function describe(error: unknown): string | undefined {
  // Its stack is all Node's loader and our hooks.
  if ((error as NodeJS.ErrnoException | null)?.code === "ERR_MODULE_NOT_FOUND")
    return `error: ${(error as Error).message}`;
  if (!isTensorcError(error)) return undefined;
  if (error.position) return error.message;
  const position = callerOf(error);
  return position ? formatDiagnostic("error", error.reason, position, error.hint) : `error: ${error.message}`;
}

/** The innermost frame of the stack that is the user's own code. */
export function callerOf({ stack = "" }: Error): SourcePosition | undefined {
  const ownFolder = dirname(fileURLToPath(import.meta.url));
  for (const [, place, line, column] of stack.matchAll(/^ +at (?:async )?(?:.*? \((?=.*\)$))?(.+):(\d+):(\d+)\)?$/gm)) {
    try {
      const path = place.startsWith("file:") ? fileURLToPath(place) : place;
      if (!isAbsolute(path) || dirname(path) === ownFolder || path.includes("node_modules")) continue;
      const lineText = readFileSync(path, "utf8").split(/\r?\n/)[Number(line) - 1];
      const length = /^[\w$]*/.exec(lineText.slice(Number(column) - 1))?.[0].length ?? 1;
      return { file: displayPath(path), line: Number(line), column: Number(column), length, lineText };
    } catch {
      // Evaluated code, or a file that has changed since: the next frame may do.
    }
  }
  return undefined;
}
