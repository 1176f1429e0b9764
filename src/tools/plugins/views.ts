// The `.tensor.ts` files of a program, as the plugins for `tsc` and the editor show them to TypeScript.
import { resolve } from "node:path";
import type { ts as TypeScript } from "ts-morph";
import { type OperatorView, operatorView, sourceSpan } from "../check-view.js";
import { rewordOperatorError, withPlainTensors } from "../check-wording.js";
import type { Fault } from "../faults.js";
import type { Subject } from "../session/protocol.js";
import { isTensorFile } from "./settings.js";

type SourceFile = TypeScript.SourceFile;
type Diagnostic = TypeScript.Diagnostic;

/** The code of tensorc's own errors, far from TypeScript's. */
const FAULT_CODE = 990001;

export interface Viewed {
  readonly original: SourceFile;
  readonly view: OperatorView;
  /** The view, parsed. */
  readonly file: SourceFile;
}

export class Views {
  /** An editor updates a source file in place, so its text is part of the key. */
  readonly #known = new Map<string, Viewed & { readonly text: string }>();

  /** `program` gives the program of the files as they are written. */
  constructor(
    private readonly ts: typeof TypeScript,
    public program: () => TypeScript.Program,
  ) {}

  /** There is none for any other kind of file. */
  of(fileName: string): Viewed | undefined {
    const { ts } = this;
    const original = isTensorFile(fileName) ? this.program().getSourceFile(fileName) : undefined;
    if (!original) return undefined;
    const known = this.#known.get(fileName);
    if (known?.original === original && known.text === original.text) return known;
    const { languageVersion, impliedNodeFormat, text } = original;
    const parse = (source: string) =>
      ts.createSourceFile(fileName, source, { languageVersion, impliedNodeFormat }, true);
    const view = operatorView(ts, parse(text));
    const viewed = { original, text, view, file: parse(view.text) };
    this.#known.set(fileName, viewed);
    return viewed;
  }

  /** A file with all the project's files that it imports, directly or not. */
  subjectOf(file: SourceFile): Subject {
    const { ts } = this;
    const program = this.program();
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

  /** Diagnostics of the viewed program, at their places in the source. */
  mapped<D extends Diagnostic>(problems: readonly D[], checker: TypeScript.TypeChecker): D[] {
    const located = <T extends TypeScript.DiagnosticRelatedInformation>(note: T): T[] => {
      const viewed = note.file && this.of(note.file.fileName);
      if (!viewed || note.start === undefined || note.file !== viewed.file) return [note];
      const span = sourceSpan(viewed.view, { start: note.start, end: note.start + (note.length ?? 0) });
      return span ? [{ ...note, file: viewed.original, start: span.start, length: span.end - span.start }] : [];
    };
    const all = problems.flatMap((problem) => {
      const reworded = rewordOperatorError(this.ts, problem, checker) as D;
      const text = this.ts.flattenDiagnosticMessageText(reworded.messageText, "\n");
      const messageText = withPlainTensors(text) === text ? reworded.messageText : withPlainTensors(text);
      const notes = reworded === problem ? problem.relatedInformation?.flatMap(located) : undefined;
      return located({ ...reworded, messageText, relatedInformation: notes });
    });
    // The target of a compound assignment stands twice in a view.
    return [...this.ts.sortAndDeduplicateDiagnostics(all)];
  }

  /** Faults as diagnostics of `file`, but for those that only echo one of its `typeErrors`. */
  diagnosticsOf(faults: readonly Fault[], file: SourceFile, typeErrors: readonly Diagnostic[]): Diagnostic[] {
    const lineOf = (start = 0): number => file.getLineAndCharacterOfPosition(start).line + 1;
    const typedLines = new Set(typeErrors.map(({ start }) => lineOf(start)));
    return faults.flatMap(({ reason, position, hint, isForeign }) => {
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
        category: this.ts.DiagnosticCategory.Error,
        code: FAULT_CODE,
        source: "tensorc",
      };
    });
  }
}

/** An editor may hand over a byte-order mark, which our positions do not count. */
const markLength = ({ text }: SourceFile, line: number): number => (line === 1 && text.startsWith("\uFEFF") ? 1 : 0);
