// TypeScript's own errors, with operators on tensors accepted.
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Project, ts } from "ts-morph";
import { positionAt } from "../compiler/rewrite/source.js";
import type { SourcePosition } from "../ir/error.js";
import { type OperatorView, operatorView, sourceSpan } from "./check-view.js";
import { rewordOperatorError, withPlainTensors } from "./check-wording.js";
import { displayPath, isFile } from "./paths.js";

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly reason: string;
  readonly position?: SourcePosition;
  readonly hint?: string;
}

interface Viewed {
  readonly original: ts.SourceFile;
  readonly view: OperatorView;
}

const NO_INPUTS_FOUND = 18003;

/** For files outside any project. These match what `tensorc run` accepts. */
const optionsWithoutProject: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.esnext.full.d.ts"],
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  allowImportingTsExtensions: true,
  strict: true,
  skipLibCheck: true,
};

/** ts-morph holds TypeScript 6. A project that is silent on these options may rely on the defaults of version 5. */
const lenientDefaults: ts.CompilerOptions = { strict: false, types: ["*"], noUncheckedSideEffectImports: false };

/** The type errors of these files and of those that they import, each under the nearest tsconfig.json. */
export function checkTypes(paths: readonly string[]): Diagnostic[] {
  const byConfig = new Map<string | undefined, string[]>();
  for (const path of paths.map((given) => resolve(given))) {
    const config = ts.findConfigFile(dirname(path), isFile);
    byConfig.set(config, [...(byConfig.get(config) ?? []), path]);
  }
  return [...byConfig].flatMap(([config, files]) => {
    if (config === undefined) return diagnose(files, optionsWithoutProject);
    const { options, fileNames, problems } = readConfig(config);
    const ambient = fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name));
    return problems.length > 0 ? problems : diagnose([...files, ...ambient], options);
  });
}

/** The type errors of every file that a tsconfig.json includes. */
export function checkProject(configPath: string): Diagnostic[] {
  const { options, fileNames, problems } = readConfig(resolve(configPath));
  return problems.length > 0 ? problems : diagnose(fileNames, options);
}

function readConfig(path: string): { options: ts.CompilerOptions; fileNames: string[]; problems: Diagnostic[] } {
  const unreadable: ts.Diagnostic[] = [];
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (problem: ts.Diagnostic) => unreadable.push(problem) };
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, host);
  const problems = (parsed ? ts.getConfigFileParsingDiagnostics(parsed) : unreadable)
    .filter(({ code }) => code !== NO_INPUTS_FOUND)
    .map((problem) => describe(problem));
  return { options: parsed?.options ?? {}, fileNames: parsed?.fileNames ?? [], problems };
}

function diagnose(paths: readonly string[], options: ts.CompilerOptions): Diagnostic[] {
  const checkOnly = { noEmit: true, composite: false, incremental: false, ignoreDeprecations: "6.0" };
  // Nothing is written, so a file may lie outside the folder that the project's output mirrors.
  const anywhere = { rootDir: undefined, outDir: undefined, declarationDir: undefined };
  const allOptions = { ...lenientDefaults, ...options, ...checkOnly, ...anywhere };
  const host = createHost(allOptions);
  const asWritten = ts.createProgram(paths, allOptions, host);
  const syntaxErrors = asWritten.getSyntacticDiagnostics();
  if (syntaxErrors.length > 0) return syntaxErrors.map((problem) => describe(problem));

  const views = new Map<string, Viewed>();
  const getSourceFile: ts.CompilerHost["getSourceFile"] = (path, format) => {
    const original = host.getSourceFile(path, format);
    if (!original || !path.endsWith(".tensor.ts")) return original;
    const view = operatorView(ts, original);
    views.set(path, { original, view });
    return ts.createSourceFile(path, view.text, format, true);
  };
  const program = ts.createProgram(paths, allOptions, { ...host, getSourceFile });
  const problems = [
    ...program.getOptionsDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...program.getSemanticDiagnostics(),
  ];
  const diagnostics = problems.map((problem) => {
    const reworded = rewordOperatorError(ts, problem, program.getTypeChecker());
    return describe(reworded, problem.file && views.get(problem.file.fileName));
  });
  // The target of a compound assignment stands twice in a view.
  return [...new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

/** Where ts-morph pretends that `lib.d.ts` and its like are. It holds them in memory. */
const LIB_FOLDER = "/node_modules/typescript/lib";

/** A host that parses each file once. */
function createHost(options: ts.CompilerOptions): ts.CompilerHost {
  const disk = ts.createCompilerHost(options);
  const libs = new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost();
  const parsed = new Map<string, ts.SourceFile | undefined>();
  const resolutions = ts.createModuleResolutionCache(disk.getCurrentDirectory(), disk.getCanonicalFileName, options);
  return {
    ...disk,
    getDefaultLibLocation: () => LIB_FOLDER,
    getDefaultLibFileName: (given) => `${LIB_FOLDER}/${ts.getDefaultLibFileName(given)}`,
    getSourceFile: (path, format) => {
      if (!parsed.has(path)) {
        const text = path.startsWith(`${LIB_FOLDER}/`) ? libs.readFile(path) : disk.readFile(path);
        parsed.set(path, text === undefined ? undefined : ts.createSourceFile(path, text, format, true));
      }
      return parsed.get(path);
    },
    resolveModuleNameLiterals: (names, importer, reference, _options, file) =>
      names.map((name) => {
        const mode = ts.getModeForUsageLocation(file, name, options);
        const found = ts.resolveModuleName(name.text, importer, options, disk, resolutions, reference, mode);
        if (found.resolvedModule || !/^tensorc(\/|$)/.test(name.text)) return found;
        // A file that no project gives a "tensorc" gets this copy, as it does from `tensorc run`.
        return ts.resolveModuleName(name.text, fileURLToPath(import.meta.url), optionsWithoutProject, disk);
      }),
  };
}

function describe({ file, start, length = 0, messageText, category }: ts.Diagnostic, viewed?: Viewed): Diagnostic {
  const [reason, ...details] = withPlainTensors(ts.flattenDiagnosticMessageText(messageText, "\n")).split("\n");
  const shown = start === undefined ? undefined : { start, end: start + length };
  const span = viewed && shown ? sourceSpan(viewed.view, shown) : shown;
  return {
    severity: category === ts.DiagnosticCategory.Error ? "error" : "warning",
    reason,
    position: file && span && positionAt(viewed?.original ?? file, displayPath(file.fileName), span.start, span.end),
    hint: details.join("\n").trim() || undefined,
  };
}
