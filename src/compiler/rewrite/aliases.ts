// Follows `paths` and `baseUrl` in the tsconfig.json that is nearest to an importing file.
import { dirname, resolve } from "node:path";
import { ts } from "ts-morph";

export interface AliasLookup {
  /** The project's file that the specifier stands for. Absent for a package. */
  readonly path?: string;
  /** The configuration files on which that depends. */
  readonly configs: readonly string[];
}

export function lookUpAlias(specifier: string, importer: string): AliasLookup {
  const config = ts.findConfigFile(dirname(resolve(importer)), ts.sys.fileExists);
  if (config === undefined) return { configs: [] };
  const file = ts.readJsonConfigFile(config, ts.sys.readFile);
  // The project's list of files is not needed, and takes a walk through all its folders.
  const host = { ...ts.sys, readDirectory: () => [] };
  const { options } = ts.parseJsonSourceFileConfigFileContent(file, host, dirname(config), undefined, config);
  const lenient = { ...options, moduleResolution: ts.ModuleResolutionKind.Bundler, allowJs: true };
  const found = ts.resolveModuleName(specifier, resolve(importer), lenient, ts.sys).resolvedModule;
  return {
    path: found && !found.isExternalLibraryImport ? resolve(found.resolvedFileName) : undefined,
    configs: [config, ...(file.extendedSourceFiles ?? [])],
  };
}
