// The `.tensor.ts` files of a program, as they are shown to TypeScript.
import type { ts as TypeScript } from "ts-morph";
import { isTensorFile } from "../paths.js";
import { Plan, extendPlan } from "./plan.js";
import { sourceSpan } from "./spans.js";
import { ViewTypes } from "./types.js";
import { reworded, withPlainTensors } from "./wording.js";
import { type View, viewOf } from "./writer.js";

type Program = TypeScript.Program;
type SourceFile = TypeScript.SourceFile;
type Diagnostic = TypeScript.Diagnostic;

export interface Viewed {
  /** The file of the program as it is written. */
  readonly original: SourceFile;
  /** A parse of its text that is our own, since an editor updates the original in place. */
  readonly source: SourceFile;
  readonly plan: Plan;
  readonly view: View;
  /** The view, parsed. */
  readonly file: SourceFile;
}

export class Views {
  readonly #known = new Map<string, Viewed>();
  /** The files whose plans are complete, for the program that was last seen. */
  readonly #settled = new Set<string>();
  #lastSeen: Program | undefined;
  #revision = 0;

  /** `program` gives the program of the files as they are written. */
  constructor(
    private readonly ts: typeof TypeScript,
    public program: () => Program,
  ) {}

  /** It changes whenever a view does while its source does not. */
  get revision(): number {
    return this.#revision;
  }

  /** There is none for any other kind of file. */
  of(fileName: string): Viewed | undefined {
    const original = isTensorFile(fileName) ? this.program().getSourceFile(fileName) : undefined;
    if (!original) return undefined;
    const known = this.#known.get(original.fileName);
    if (known?.original === original && known.source.text === original.text) return known;
    return this.#write({ original, source: this.#parse(original, original.text), plan: new Plan() });
  }

  #parse({ fileName, languageVersion, impliedNodeFormat }: SourceFile, text: string): SourceFile {
    return this.ts.createSourceFile(fileName, text, { languageVersion, impliedNodeFormat }, true);
  }

  #write({ original, source, plan }: Pick<Viewed, "original" | "source" | "plan">): Viewed {
    const view = viewOf(this.ts, source, plan);
    const viewed = { original, source, plan, view, file: this.#parse(original, view.text) };
    this.#known.set(original.fileName, viewed);
    return viewed;
  }

  /**
   * Completes the views that `root` depends on, or all of them, and gives their program. `build` makes the program of
   * the views as they stand.
   */
  settle(build: () => Program, root?: string): Program {
    this.#forgetOutdatedPlans();
    let program = build();
    if (root !== undefined && this.#settled.has(root)) return program;
    const all =
      root === undefined ? program.getSourceFiles().map(({ fileName }) => fileName) : this.#importedBy(program, root);
    const unsettled = all.filter((name) => isTensorFile(name) && !this.#settled.has(name));
    let pending = unsettled;
    for (;;) {
      const changed = pending.filter((name) => this.#extend(program, name));
      if (changed.length === 0) break;
      this.#revision++;
      program = build();
      pending = unsettled.filter((name) => this.#importedBy(program, name).some((other) => changed.includes(other)));
    }
    for (const name of all) this.#settled.add(name);
    return program;
  }

  /** A plan follows from types, which an edit of any file may change. */
  #forgetOutdatedPlans(): void {
    if (this.#lastSeen === this.program()) return;
    this.#lastSeen = this.program();
    this.#settled.clear();
    this.#revision++;
    for (const [name, { plan }] of this.#known) if (plan.size > 0) this.#known.delete(name);
  }

  /** Whether the file's view has changed. */
  #extend(program: Program, fileName: string): boolean {
    const viewed = this.of(fileName);
    if (!viewed || program.getSourceFile(fileName) !== viewed.file) return false;
    const { source, plan } = viewed;
    const before = plan.size;
    extendPlan(this.ts, source, plan, this.typesOf(viewed, program));
    if (plan.size === before) return false;
    this.#write(viewed);
    return true;
  }

  /** A file, and the sources that it imports, directly or not. */
  #importedBy(program: Program, root: string): string[] {
    const { ts } = this;
    const first = program.getSourceFile(root);
    const files = new Set(first ? [first] : []);
    for (const { statements } of files) {
      for (const statement of statements) {
        const name =
          (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) && statement.moduleSpecifier;
        const imported = name && program.getTypeChecker().getSymbolAtLocation(name)?.valueDeclaration;
        if (imported && ts.isSourceFile(imported) && !imported.isDeclarationFile) files.add(imported);
      }
    }
    return [...files].map(({ fileName }) => fileName);
  }

  typesOf({ view, file }: Viewed, program: Program): ViewTypes {
    return new ViewTypes(this.ts, program.getTypeChecker(), view, file);
  }

  /** The program of the complete views. A file with a syntax error stays as it is. */
  viewedProgram(host: TypeScript.CompilerHost): Program {
    const written = this.program();
    const getSourceFile: TypeScript.CompilerHost["getSourceFile"] = (fileName, ...rest) => {
      const original = written.getSourceFile(fileName);
      const viewed = original && written.getSyntacticDiagnostics(original).length === 0 && this.of(fileName);
      return viewed ? viewed.file : (original ?? host.getSourceFile(fileName, ...rest));
    };
    return this.settle(() =>
      this.ts.createProgram({
        rootNames: written.getRootFileNames(),
        options: written.getCompilerOptions(),
        projectReferences: written.getProjectReferences(),
        configFileParsingDiagnostics: written.getConfigFileParsingDiagnostics(),
        host: { ...host, getSourceFile },
      }),
    );
  }

  /** Diagnostics of the viewed program, at their places in the source. */
  mapped<D extends Diagnostic>(problems: readonly D[], checker: TypeScript.TypeChecker): D[] {
    const located = <T extends TypeScript.DiagnosticRelatedInformation>(note: T): T[] => {
      const viewed = note.file && this.of(note.file.fileName);
      if (!viewed || note.start === undefined || note.file !== viewed.file) return [note];
      const span = sourceSpan(viewed.view.segments, { start: note.start, end: note.start + (note.length ?? 0) });
      return span ? [{ ...note, file: viewed.original, start: span.start, length: span.end - span.start }] : [];
    };
    const all = problems.flatMap((problem) => {
      const worded = reworded(this.ts, problem, checker) as D;
      const text = this.ts.flattenDiagnosticMessageText(worded.messageText, "\n");
      const messageText = withPlainTensors(text) === text ? worded.messageText : withPlainTensors(text);
      const notes = worded === problem ? problem.relatedInformation?.flatMap(located) : undefined;
      return located({ ...worded, messageText, relatedInformation: notes });
    });
    // The target of a compound assignment stands twice in a view.
    return [...this.ts.sortAndDeduplicateDiagnostics(all)];
  }
}
