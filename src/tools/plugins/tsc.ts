// "tensorc/plugin": a program transformer for ts-patch. It swaps each `.tensor.ts` file for its view, adds the faults
// that tracing finds, and writes a bundle in place of the JavaScript that TypeScript would.
import { createHash } from "node:crypto";
import { basename, resolve } from "node:path";
import type { ts as TypeScript } from "ts-morph";
import { formatDiagnostic } from "../../ir/error.js";
import { isTensorFile } from "../paths.js";
import { Session } from "../session/client.js";
import type { Reply } from "../session/protocol.js";
import { Views } from "../view/views.js";
import { type PluginOptions, settingsOf } from "./settings.js";
import { diagnosticsOf, subjectOf } from "./tracing.js";

type Program = TypeScript.Program;
type SourceFile = TypeScript.SourceFile;
type Diagnose = (file?: SourceFile, token?: TypeScript.CancellationToken) => readonly TypeScript.Diagnostic[];

/** What `--incremental` and `--watch` use, though TypeScript does not declare it. */
interface Internals {
  getBindAndCheckDiagnostics: Diagnose;
}

const PATIENCE_SECONDS = 600;
const BAD_OPTION_CODE = 990002;
/** See `asReported`. */
const AS_WRITTEN = ".as-written";

/** `--build --watch` does not show in a project's options. */
const isWatching = process.argv.some((word) => /^--?w(atch)?$/i.test(word));

let session: Session | undefined;
/** For each project, so that a watcher parses only what has changed. */
const viewsOfProjects = new Map<unknown, Views>();

export default function transformProgram(
  written: Program,
  host: TypeScript.CompilerHost | undefined,
  config: PluginOptions,
  { ts }: { ts: typeof TypeScript },
): Program {
  const options = written.getCompilerOptions();
  const tensorFiles = written.getSourceFiles().filter(({ fileName }) => isTensorFile(fileName));
  if (tensorFiles.length === 0) return written;
  session ??= new Session({ patienceSeconds: PATIENCE_SECONDS, expectsEdits: isWatching });
  session.start();
  const views = viewsOfProjects.get(options.configFilePath) ?? new Views(ts, () => written);
  views.program = () => written;
  viewsOfProjects.set(options.configFilePath, views);

  const disk = host ?? ts.createCompilerHost(options);
  const program = views.viewedProgram(disk);
  for (const { fileName } of tensorFiles) {
    const viewed = views.of(fileName);
    if (!viewed) continue;
    // A bundle holds the code of what its file imports, so it is out of date when any of that changes.
    const { texts } = subjectOf(ts, written, viewed.original);
    const hash = createHash("sha256").update(JSON.stringify([config, isWatching, viewed.view.text, ...texts.values()]));
    Object.assign(viewed.file, { version: hash.digest("hex") });
  }
  new Build(ts, program, views, session, config).takeOver(disk);
  return program;
}

/**
 * A diagnostic that `--incremental` has stored names its file by path. That must lead back to the source and not to
 * the view, so the source gets a path of its own.
 */
function asReported(file: SourceFile): SourceFile {
  const { resolvedPath } = file as SourceFile & { resolvedPath: string };
  return Object.assign(Object.create(file) as SourceFile, { resolvedPath: resolvedPath + AS_WRITTEN });
}

class Build {
  readonly #replies = new Map<string, Reply>();
  readonly #settings: Required<PluginOptions> | Error;

  constructor(
    private readonly ts: typeof TypeScript,
    private readonly program: Program,
    private readonly views: Views,
    private readonly session: Session,
    config: PluginOptions,
  ) {
    try {
      this.#settings = settingsOf(config);
    } catch (error) {
      this.#settings = error as Error;
    }
  }

  takeOver(host: TypeScript.CompilerHost): void {
    const { ts, views } = this;
    const program = this.program as Program & Internals;
    const theirs = { ...program };
    const mapped =
      (diagnose: Diagnose, addsFaults: boolean): Diagnose =>
      (only, token) =>
        (only ? [only] : program.getSourceFiles()).flatMap((file) => {
          const found = diagnose(file, token);
          const errors = found.length > 0 ? views.mapped(found, program.getTypeChecker()) : [];
          const viewed = addsFaults ? views.of(file.fileName) : undefined;
          const faults = viewed ? diagnosticsOf(ts, this.#reply(viewed.original).faults, viewed.original, errors) : [];
          return [...errors, ...faults].map((error) =>
            error.file && isTensorFile(error.file.fileName) ? { ...error, file: asReported(error.file) } : error,
          );
        });
    const { message } = this.#settings as Partial<Error>;
    const nowhere = { file: undefined, start: undefined, length: undefined };
    const complaints = message
      ? [{ ...nowhere, messageText: message, category: ts.DiagnosticCategory.Error, code: BAD_OPTION_CODE }]
      : [];

    Object.assign(program, {
      getSemanticDiagnostics: mapped(theirs.getSemanticDiagnostics, true),
      getBindAndCheckDiagnostics: mapped(theirs.getBindAndCheckDiagnostics, true),
      getDeclarationDiagnostics: mapped(theirs.getDeclarationDiagnostics, false),
      getOptionsDiagnostics: () => [...theirs.getOptionsDiagnostics(), ...complaints],
      getSourceFileByPath: (path: TypeScript.Path) => {
        if (!path.endsWith(AS_WRITTEN)) return theirs.getSourceFileByPath(path);
        const original = views.program().getSourceFileByPath(path.slice(0, -AS_WRITTEN.length) as TypeScript.Path);
        return original && asReported(original);
      },
      emit: (...[only, write = host.writeFile, ...rest]: Parameters<Program["emit"]>) =>
        theirs.emit(only, this.#writer(write), ...rest),
    });
  }

  /** Compiling can fail too, so it is done along with the tracing, whose faults are reported before any is emitted. */
  #reply(file: SourceFile): Reply {
    const { ts, program } = this;
    const known = this.#replies.get(file.fileName);
    if (known) return known;
    const options = program.getCompilerOptions();
    const emits = !options.noEmit && !options.emitDeclarationOnly && !program.isSourceFileFromExternalLibrary(file);
    const commandLine = { options, fileNames: program.getSourceFiles().map(({ fileName }) => fileName), errors: [] };
    const output =
      emits && !(this.#settings instanceof Error)
        ? {
            ...this.#settings,
            path: resolve(ts.getOutputFileNames(commandLine, file.fileName, !ts.sys.useCaseSensitiveFileNames)[0]),
            isDraft: isWatching,
            format: this.#formatOf(file),
          }
        : undefined;
    const { faults, ...rest } = this.session.ask({ ...subjectOf(ts, this.views.program(), file), output });
    // Any diagnostic fails a build, whatever its category, so warnings are only printed.
    for (const { severity, reason, position, hint } of faults) {
      if (severity === "warning") console.warn(`${formatDiagnostic(severity, reason, position, hint)}\n`);
    }
    const reply = { ...rest, faults: faults.filter(({ severity }) => severity === "error") };
    this.#replies.set(file.fileName, reply);
    return reply;
  }

  #formatOf({ impliedNodeFormat }: SourceFile): "esm" | "cjs" {
    const { ModuleKind, ScriptTarget } = this.ts;
    const { target = ScriptTarget.ES5, module } = this.program.getCompilerOptions();
    if (module === undefined) return target < ScriptTarget.ES2015 ? "cjs" : "esm";
    const followsPackage = module >= ModuleKind.Node16 && module <= ModuleKind.NodeNext;
    return (followsPackage ? impliedNodeFormat : module) === ModuleKind.CommonJS ? "cjs" : "esm";
  }

  /** A file with faults keeps its earlier output. */
  #writer(write: TypeScript.WriteFileCallback): TypeScript.WriteFileCallback {
    return (path, text, hasMark, onError, sources, data) => {
      const source = /\.tensor\.js(\.map)?$/.test(path) && sources?.[0] && this.views.of(sources[0].fileName);
      if (!source) return write(path, text, hasMark, onError, sources, data);
      const { module } = this.#reply(source.original);
      if (!module) return;
      const { sourceMap, inlineSourceMap } = this.program.getCompilerOptions();
      const mapUrl = inlineSourceMap
        ? `data:application/json;base64,${Buffer.from(module.map).toString("base64")}`
        : sourceMap && `${encodeURI(basename(path))}.map`;
      const code = mapUrl ? `${module.code}//# sourceMappingURL=${mapUrl}\n` : module.code;
      write(path, path.endsWith(".map") ? module.map : code, false, onError, sources);
    };
  }
}
