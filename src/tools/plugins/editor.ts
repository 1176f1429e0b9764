// "tensorc/editor": a plugin for tsserver. What depends on types is answered from the views, with places mapped back.
import type { ts as TypeScript } from "ts-morph";
import type { Fault } from "../faults.js";
import { isTensorFile } from "../paths.js";
import { Session } from "../session/client.js";
import { sourceSpan, viewPosition } from "../view/spans.js";
import { Views } from "../view/views.js";
import { withPlainTensors } from "../view/wording.js";
import { withProbe, withProbeOnElements } from "./probe.js";
import { shadowService } from "./shadow.js";
import { diagnosticsOf, subjectOf } from "./tracing.js";

type Service = TypeScript.LanguageService;
type Span = TypeScript.TextSpan;

interface CreateInfo {
  readonly languageService: Service;
  readonly languageServiceHost: TypeScript.LanguageServiceHost;
}

/** The editor is deaf meanwhile. */
const PATIENCE_SECONDS = 20;

const session = new Session({ patienceSeconds: PATIENCE_SECONDS, expectsEdits: true });

export default function plugin({ typescript }: { typescript: typeof TypeScript }) {
  return { create: (info: CreateInfo): Service => new Editor(typescript, info).service() };
}

class Editor {
  readonly #written: Service;
  readonly #shadow: Service;
  readonly #views: Views;
  readonly #faults = new Map<string, { readonly key: string; readonly faults: readonly Fault[] }>();

  constructor(
    private readonly ts: typeof TypeScript,
    { languageService, languageServiceHost }: CreateInfo,
  ) {
    this.#written = languageService;
    this.#views = new Views(ts, () => languageService.getProgram() as TypeScript.Program);
    this.#shadow = shadowService(ts, languageServiceHost, this.#views);
  }

  service(): Service {
    const [written, shadow] = [this.#written, this.#shadow];
    const own: Partial<Service> = {
      getSemanticDiagnostics: (fileName) => this.#diagnostics(fileName),
      getSuggestionDiagnostics: (fileName) => this.#mapped(shadow.getSuggestionDiagnostics(fileName)),
      getQuickInfoAtPosition: (fileName, position) => this.#hover(fileName, position),
      getDefinitionAndBoundSpan: (fileName, position) => this.#definition(fileName, position),
      // Inside an operator, a view is in a call that the user never wrote.
      getSignatureHelpItems: (fileName, ...rest) =>
        (isTensorFile(fileName) ? written : shadow).getSignatureHelpItems(fileName, ...rest),
      // Only the editor's own service can offer imports, and only members depend on types.
      getCompletionsAtPosition: (fileName, position, ...rest) => {
        const at = this.#memberPosition(fileName, position);
        if (at === undefined) return written.getCompletionsAtPosition(fileName, position, ...rest);
        const found = shadow.getCompletionsAtPosition(fileName, at, ...rest);
        const moved = (span?: Span) => span && this.#inSource(fileName, span);
        const entries = found?.entries.map((entry) => ({ ...entry, replacementSpan: moved(entry.replacementSpan) }));
        return found && entries && { ...found, entries, optionalReplacementSpan: moved(found.optionalReplacementSpan) };
      },
      getCompletionEntryDetails: (fileName, position, ...rest) => {
        const at = this.#memberPosition(fileName, position);
        return (at === undefined ? written : shadow).getCompletionEntryDetails(fileName, at ?? position, ...rest);
      },
    };
    const overrides = Object.entries(own as Record<string, (...args: unknown[]) => unknown>).map(([name, method]) => [
      name,
      (fileName: string, ...rest: unknown[]) => {
        if (!this.#hasTensorFiles()) return (written[name as keyof Service] as typeof method)(fileName, ...rest);
        this.#views.settle(() => this.#program(), fileName);
        return method(fileName, ...rest);
      },
    ]);
    // tsserver checks the lines in sight first, which would flash errors on operators.
    const internal = { getRegionSemanticDiagnostics: () => undefined };
    const dispose = (): void => [shadow, written].forEach((service) => service.dispose());
    return { ...written, ...internal, ...(Object.fromEntries(overrides) as Partial<Service>), dispose };
  }

  #hasTensorFiles(): boolean {
    const files = this.#written.getProgram()?.getSourceFiles() ?? [];
    const hasSome = files.some(({ fileName }) => isTensorFile(fileName));
    if (hasSome) session.start();
    return hasSome;
  }

  /** That of the views. */
  #program(): TypeScript.Program {
    return this.#shadow.getProgram() as TypeScript.Program;
  }

  #mapped<D extends TypeScript.Diagnostic>(problems: readonly D[]): D[] {
    return this.#views.mapped(problems, this.#program().getTypeChecker());
  }

  #inView(fileName: string, position: number): number | undefined {
    const viewed = this.#views.of(fileName);
    return viewed ? viewPosition(viewed.view.segments, position) : position;
  }

  #inSource(fileName: string, span: Span): Span {
    const viewed = this.#views.of(fileName);
    const found = viewed && sourceSpan(viewed.view.segments, { start: span.start, end: span.start + span.length });
    return found ? { start: found.start, length: found.end - found.start } : span;
  }

  #isTraceable(fileName: string): boolean {
    return isTensorFile(fileName) && this.#written.getSyntacticDiagnostics(fileName).length === 0;
  }

  #diagnostics(fileName: string): TypeScript.Diagnostic[] {
    const errors = this.#mapped(this.#shadow.getSemanticDiagnostics(fileName));
    const file = this.#isTraceable(fileName) && this.#views.of(fileName)?.original;
    if (!file) return errors;
    const subject = subjectOf(this.ts, this.#views.program(), file);
    const key = JSON.stringify([...subject.texts]);
    const known = this.#faults.get(fileName);
    const faults = known?.key === key ? known.faults : session.ask(subject).faults;
    this.#faults.set(fileName, { key, faults });
    return [...errors, ...diagnosticsOf(this.ts, faults, file, errors)];
  }

  #hover(fileName: string, position: number): TypeScript.QuickInfo | undefined {
    const isOnBracket = /[[\]]/.test(this.#views.of(fileName)?.source.text[position] ?? "");
    const ofName = () => this.#hoverOnName(fileName, position);
    const ofElements = () => this.#hoverOnElements(fileName, position);
    return isOnBracket ? (ofElements() ?? ofName()) : (ofName() ?? ofElements());
  }

  #hoverOnName(fileName: string, position: number): TypeScript.QuickInfo | undefined {
    const at = this.#inView(fileName, position);
    const info = at === undefined ? undefined : this.#shadow.getQuickInfoAtPosition(fileName, at);
    if (!info) return undefined;
    const text = this.ts.displayPartsToString(info.displayParts);
    const probed = (file: TypeScript.SourceFile) =>
      withProbe(this.ts, file, this.#views.program().getTypeChecker(), position);
    const traced = /\b(Tensor|any)\b|: [A-Z]\w*$/.test(text) ? this.#probe(fileName, probed) : [];
    const shown = [withPlainTensors(text), ...traced].join("\n");
    const displayParts = shown === text ? info.displayParts : [{ kind: "text", text: shown }];
    return { ...info, displayParts, textSpan: this.#inSource(fileName, info.textSpan) };
  }

  /** For the innermost subscript whose brackets are round the place. */
  #hoverOnElements(fileName: string, position: number): TypeScript.QuickInfo | undefined {
    const { ts } = this;
    const viewed = this.#views.of(fileName);
    const [node] = [...(viewed?.plan.subscripts ?? [])]
      .filter(({ expression, end }) => expression.end <= position && position < end)
      .sort((a, b) => a.end - b.end);
    if (!viewed || !node) return undefined;
    const types = this.#views.typesOf(viewed, this.#program());
    const type = types.checker.typeToString(types.of(node), undefined, ts.TypeFormatFlags.NoTruncation);
    const traced = this.#probe(fileName, () => withProbeOnElements(ts, node));
    return {
      kind: ts.ScriptElementKind.unknown,
      kindModifiers: "",
      textSpan: { start: node.getStart(), length: node.getWidth() },
      displayParts: [{ kind: "text", text: [`${node.getText()}: ${withPlainTensors(type)}`, ...traced].join("\n") }],
    };
  }

  /** What tracing finds at the probe that `probed` puts in the file, as lines of comment. */
  #probe(fileName: string, probed: (file: TypeScript.SourceFile) => string | undefined): string[] {
    const file = this.#isTraceable(fileName) && this.#views.of(fileName)?.original;
    const text = file && probed(file);
    if (!file || !text) return [];
    const { path, texts } = subjectOf(this.ts, this.#views.program(), file);
    return session.ask({ path, texts: new Map([...texts, [path, text]]) }).probed.map((line) => `// ${line}`);
  }

  #definition(fileName: string, position: number): TypeScript.DefinitionInfoAndBoundSpan | undefined {
    const at = this.#inView(fileName, position);
    const found = at === undefined ? undefined : this.#shadow.getDefinitionAndBoundSpan(fileName, at);
    const definitions = found?.definitions?.map((one) => ({
      ...one,
      textSpan: this.#inSource(one.fileName, one.textSpan),
      contextSpan: one.contextSpan && this.#inSource(one.fileName, one.contextSpan),
    }));
    return found && { definitions, textSpan: this.#inSource(fileName, found.textSpan) };
  }

  /** The place in the view, if a member's name is being typed. */
  #memberPosition(fileName: string, position: number): number | undefined {
    const before = this.#views
      .program()
      .getSourceFile(fileName)
      ?.text.slice(Math.max(0, position - 200), position);
    const isMember = before && /[\w$)\]?!]\s*\.\s*[\w$]*$/.test(before);
    // The end of what stands before, which an operator's closing bracket may follow in the view.
    const last = isMember ? this.#inView(fileName, position - 1) : undefined;
    return last === undefined ? undefined : last + 1;
  }
}
