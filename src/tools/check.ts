// What `tensorc check` finds: TypeScript's errors, and those that tracing shows.
import { pathToFileURL } from "node:url";
import { recordDeclared, signatureOf } from "../compiler/compiled.js";
import { TensorcError } from "../ir/error.js";
import type { Signature } from "../runtime/signature.js";
import { type Diagnostic, checkTypes } from "./check-types.js";
import { displayPath, inputFile } from "./paths.js";
import { isTensorcError } from "./uncaught.js";

export { type Diagnostic, checkProject } from "./check-types.js";

/**
 * The faults of these files, in order of place. Each `.tensor.ts` file among them is imported, so its top level runs,
 * and the process must be able to load it: see `installLoader`.
 */
export async function checkFiles(paths: readonly string[]): Promise<Diagnostic[]> {
  const files = [...new Set(paths.map((path) => inputFile(path, [".ts", ".mts"])))];
  const diagnostics = checkTypes(files);
  // A line with a type error mostly fails in the trace as well, and once is enough.
  const lineOf = ({ position }: Diagnostic) => position && `${position.file}:${position.line}`;
  const typedLines = new Set(diagnostics.map(lineOf));
  const hasTypeErrors = diagnostics.length > 0;
  for (const file of files.filter((path) => path.endsWith(".tensor.ts"))) {
    for (const failure of await traceExports(file)) {
      const diagnostic = describe(failure, file);
      const isEcho = isTensorcError(failure.cause) ? typedLines.has(lineOf(diagnostic)) : hasTypeErrors;
      if (!isEcho) diagnostics.push(diagnostic);
    }
  }
  const distinct = new Map(
    diagnostics.map((diagnostic) => [JSON.stringify([diagnostic.position, diagnostic.reason]), diagnostic]),
  );
  return [...distinct.values()].sort(byPlace);
}

/** What was thrown, and by which function if not by the file's top level. */
interface Failure {
  readonly cause: unknown;
  readonly signature?: Signature;
}

async function traceExports(file: string): Promise<Failure[]> {
  let exported: Record<string, unknown>;
  try {
    exported = (await import(pathToFileURL(file).href)) as Record<string, unknown>;
  } catch (cause) {
    return [{ cause }];
  }
  return Object.values(exported).flatMap((fn): Failure[] => {
    const signature = signatureOf(fn);
    if (!signature) return [];
    try {
      // A function whose signature is too open to trace is checked when it is called.
      const recording = recordDeclared(fn);
      return recording instanceof TensorcError ? [] : recording.conflicts.map((cause) => ({ cause, signature }));
    } catch (cause) {
      return [{ cause, signature }];
    }
  });
}

function describe({ cause, signature }: Failure, file: string): Diagnostic {
  if (isTensorcError(cause)) {
    return {
      severity: "error",
      reason: cause.reason,
      position: cause.position ?? signature?.position,
      hint: cause.hint,
    };
  }
  const action = signature ? `tracing ${signature.name}` : `loading ${displayPath(file)}`;
  return { severity: "error", reason: `${action} threw ${String(cause)}`, position: signature?.position };
}

function byPlace({ position: a }: Diagnostic, { position: b }: Diagnostic): number {
  if (!a || !b) return Number(!b) - Number(!a);
  return a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column;
}
