// Finds what the name of a type stands for, across the imports within a project, without a type checker.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { ts } from "ts-morph";
import { lookUpAlias } from "./aliases.js";
import { Source, hasModifier, withoutByteOrderMark } from "./source.js";

const builtinNames = ["Tensor", "CsrMatrix", "DCSRMatrix", "Int", "Split", "Replicated", "Static"] as const;
export type BuiltinName = (typeof builtinNames)[number];

export type TypeDefinition =
  | { readonly kind: "builtin"; readonly name: BuiltinName }
  | { readonly kind: "alias"; readonly node: ts.TypeAliasDeclaration; readonly source: Source }
  | { readonly kind: "interface"; readonly node: ts.InterfaceDeclaration; readonly source: Source };

/** A name and its qualifiers, outermost first: `tc.Tensor` is `["tc", "Tensor"]`. */
type Path = readonly string[];

function builtin(path: Path): TypeDefinition | undefined {
  const unqualified = path.length === 2 && path[0] === "sparse" ? path.slice(1) : path;
  const name = builtinNames.find((known) => unqualified.length === 1 && known === unqualified[0]);
  return name && { kind: "builtin", name };
}

export class TypeLookup {
  private readonly sources = new Map<string, Source>();
  private readonly configs = new Set<string>();

  constructor(private readonly options: { readonly trustsNames: boolean }) {}

  filesRead(): string[] {
    return [...this.sources.keys(), ...this.configs];
  }

  /** What `path` means at the top level of `source`. Nothing, if it is global or from another package. */
  find(source: Source, path: Path, seen = new Set<string>()): TypeDefinition | undefined {
    const [name, ...rest] = path;
    for (const node of source.file.statements) {
      if (ts.isImportDeclaration(node)) {
        const imported = importedPath(node, name);
        if (imported) return this.findIn(source, node.moduleSpecifier, [...imported, ...rest], seen);
      } else if (ts.isTypeAliasDeclaration(node) && node.name.text === name) {
        return { kind: "alias", node, source };
      } else if (ts.isInterfaceDeclaration(node) && node.name.text === name) {
        return { kind: "interface", node, source };
      } else if (ts.isClassDeclaration(node) && node.name?.text === name) {
        return undefined;
      }
    }
    return builtin(path);
  }

  /** What the module that `specifier` names exports as `path`. */
  findIn(importer: Source, specifier: ts.Node, path: Path, seen = new Set<string>()): TypeDefinition | undefined {
    if (!ts.isStringLiteral(specifier)) return undefined;
    if (/^tensorc(\/|$)/.test(specifier.text) || (this.options.trustsNames && builtin(path))) return builtin(path);
    const source = this.load(importer, specifier.text);
    const question = `${source?.path}:${path.join(".")}`;
    if (!source || seen.has(question)) return undefined;
    return this.findExport(source, path, seen.add(question));
  }

  private findExport(source: Source, path: Path, seen: Set<string>): TypeDefinition | undefined {
    const [name, ...rest] = path;
    const everything: ts.Expression[] = [];
    for (const node of source.file.statements) {
      if (ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node)) {
        const exportedAs = hasModifier(node, ts.SyntaxKind.DefaultKeyword) ? "default" : node.name.text;
        const isExported = hasModifier(node, ts.SyntaxKind.ExportKeyword) && exportedAs === name;
        if (isExported) return this.find(source, [node.name.text], seen);
      }
      if (!ts.isExportDeclaration(node)) continue;
      const { exportClause: clause, moduleSpecifier: from } = node;
      if (!clause) {
        if (from) everything.push(from);
      } else if (ts.isNamespaceExport(clause)) {
        if (from && clause.name.text === name) return this.findIn(source, from, rest, seen);
      } else {
        const item = clause.elements.find((element) => element.name.text === name);
        const inner = item && [(item.propertyName ?? item.name).text, ...rest];
        if (inner) return from ? this.findIn(source, from, inner, seen) : this.find(source, inner, seen);
      }
    }
    for (const from of everything) {
      const definition = this.findIn(source, from, path, seen);
      if (definition) return definition;
    }
    return undefined;
  }

  private locate(importer: Source, specifier: string): string | undefined {
    if (!/^\.\.?(\/|$)/.test(specifier)) {
      const { path, configs } = lookUpAlias(specifier, importer.path);
      for (const config of configs) this.configs.add(config);
      return path;
    }
    const written = resolve(dirname(importer.path), specifier);
    const stem = written.replace(/\.m?[jt]s$/, "");
    const candidates = [".ts", ".mts", ".d.ts", ".d.mts", "/index.ts", "/index.d.ts"].map((ending) => stem + ending);
    return candidates.find((path) => ts.sys.fileExists(path));
  }

  private load(importer: Source, specifier: string): Source | undefined {
    const path = this.locate(importer, specifier);
    if (!path) return undefined;
    if (!this.sources.has(path)) {
      const text = withoutByteOrderMark(readFileSync(path, "utf8"));
      this.sources.set(path, new Source(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true), path));
    }
    return this.sources.get(path);
  }
}

/** What an import statement calls `name` in the other module, if it imports that name at all. */
function importedPath({ importClause: clause }: ts.ImportDeclaration, name: string): Path | undefined {
  if (clause?.name?.text === name) return ["default"];
  const bindings = clause?.namedBindings;
  if (!bindings) return undefined;
  if (ts.isNamespaceImport(bindings)) return bindings.name.text === name ? [] : undefined;
  const item = bindings.elements.find((element) => element.name.text === name);
  return item && [(item.propertyName ?? item.name).text];
}
