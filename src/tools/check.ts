// What `tensorc check` finds: TypeScript's errors, and those that tracing shows.
import { pathToFileURL } from "node:url";
import { type Diagnostic, checkTypes } from "./check-types.js";
import { type Fault, faultOf, faultsIn } from "./faults.js";
import { inputFile } from "./paths.js";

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
    for (const { isForeign, ...diagnostic } of await traceExports(file)) {
      const isEcho = isForeign ? hasTypeErrors : typedLines.has(lineOf(diagnostic));
      if (!isEcho) diagnostics.push(diagnostic);
    }
  }
  const distinct = new Map(
    diagnostics.map((diagnostic) => [JSON.stringify([diagnostic.position, diagnostic.reason]), diagnostic]),
  );
  return [...distinct.values()].sort(byPlace);
}

async function traceExports(file: string): Promise<Fault[]> {
  try {
    return faultsIn((await import(pathToFileURL(file).href)) as Record<string, unknown>, file);
  } catch (cause) {
    return [faultOf(cause, file)];
  }
}

function byPlace({ position: a }: Diagnostic, { position: b }: Diagnostic): number {
  if (!a || !b) return Number(!b) - Number(!a);
  return a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column;
}
