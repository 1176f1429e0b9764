// TypeScript's own errors, with operators and subscripts on tensors accepted.
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Project, ts } from "ts-morph";
import { positionAt } from "../compiler/rewrite/source.js";
import type { SourcePosition } from "../ir/error.js";
import { displayPath, isFile } from "./paths.js";
import { Views } from "./view/views.js";

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly reason: string;
  readonly position?: SourcePosition;
  readonly hint?: string;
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
    .map(describe);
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
  if (syntaxErrors.length > 0) return syntaxErrors.map(describe);

  const views = new Views(ts, () => asWritten);
  const program = views.viewedProgram(host);
  const problems = [
    ...program.getOptionsDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...program.getSemanticDiagnostics(),
  ];
  return views.mapped(problems, program.getTypeChecker()).map(describe);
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

function describe({ file, start, length = 0, messageText, category }: ts.Diagnostic): Diagnostic {
  const [reason, ...details] = ts.flattenDiagnosticMessageText(messageText, "\n").split("\n");
  return {
    severity: category === ts.DiagnosticCategory.Error ? "error" : "warning",
    reason,
    position:
      file && start !== undefined ? positionAt(file, displayPath(file.fileName), start, start + length) : undefined,
    hint: details.join("\n").trim() || undefined,
  };
}
