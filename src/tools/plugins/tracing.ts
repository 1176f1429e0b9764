// Between a program of TypeScript's and a session: what the session is to trace, and its faults as diagnostics.
import { resolve } from "node:path";
import type { ts as TypeScript } from "ts-morph";
import type { Fault } from "../faults.js";
import type { Subject } from "../session/protocol.js";

type SourceFile = TypeScript.SourceFile;
type Diagnostic = TypeScript.Diagnostic;

/** The code of tensorc's own errors, far from TypeScript's. */
const FAULT_CODE = 990001;

/** A file with all the project's files that it imports, directly or not. */
export function subjectOf(ts: typeof TypeScript, program: TypeScript.Program, file: SourceFile): Subject {
  const files = new Set([file]);
  for (const { fileName, text } of files) {
    for (const { fileName: name } of ts.preProcessFile(text).importedFiles) {
      if (!name.startsWith(".")) continue;
      const stem = resolve(fileName, "..", name).replace(/\.m?[jt]s$/, "");
      const found = [".ts", ".mts", ".js", ".mjs", "/index.ts"].map((ending) => program.getSourceFile(stem + ending));
      const imported = found.find(Boolean);
      if (imported && !imported.isDeclarationFile) files.add(imported);
    }
  }
  return {
    path: resolve(file.fileName),
    texts: new Map([...files].map(({ fileName, text }) => [resolve(fileName), text])),
  };
}

/** Faults as diagnostics of `file`, but for those that only echo one of its `typeErrors`. */
export function diagnosticsOf(
  ts: typeof TypeScript,
  faults: readonly Fault[],
  file: SourceFile,
  typeErrors: readonly Diagnostic[],
): Diagnostic[] {
  const lineOf = (start = 0): number => file.getLineAndCharacterOfPosition(start).line + 1;
  const typedLines = new Set(typeErrors.map(({ start }) => lineOf(start)));
  return faults.flatMap(({ reason, position, hint, isForeign, severity }) => {
    const isHere = position && resolve(position.file) === resolve(file.fileName);
    if (isForeign ? typeErrors.length > 0 : isHere && typedLines.has(position.line)) return [];
    const place = position && !isHere ? `${position.file}:${position.line}:${position.column}: ` : "";
    return {
      file,
      start: isHere
        ? file.getLineStarts()[position.line - 1] + position.column - 1 + markLength(file, position.line)
        : 0,
      length: isHere ? position.length : 0,
      messageText: place + (hint ? `${reason}\n  ${hint}` : reason),
      category: severity === "error" ? ts.DiagnosticCategory.Error : ts.DiagnosticCategory.Warning,
      code: FAULT_CODE,
      source: "tensorc",
    };
  });
}

/** An editor may hand over a byte-order mark, which our positions do not count. */
const markLength = ({ text }: SourceFile, line: number): number => (line === 1 && text.startsWith("\uFEFF") ? 1 : 0);
