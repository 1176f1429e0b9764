// Writes dist/types, without what is marked as internal. It does not type-check: `npm run typecheck` does.
import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { inRoot, root } from "../checkout.mjs";
import { importSource } from "./rewrite.mjs";

const outDir = inRoot("dist", "types");

export async function buildDeclarations() {
  const { config } = ts.readConfigFile(inRoot("tsconfig.json"), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent({ ...config, include: ["src"] }, ts.sys, root);
  const emitOptions = { noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: inRoot("src"), outDir };
  const program = ts.createProgram(
    fileNames,
    { ...options, ...emitOptions, noCheck: true, stripInternal: true },
    await hostWithOperators(options),
  );

  const { diagnostics } = program.emit(undefined, (path, text) => ts.sys.writeFile(path, resolveImports(path, text)));
  if (diagnostics.length > 0) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
  // The plugins for TypeScript are CommonJS, and only TypeScript calls them.
  ts.sys.writeFile(
    join(outDir, "plugin.d.cts"),
    "declare function plugin(...args: never[]): unknown;\nexport = plugin;\n",
  );
}

/** Shows TypeScript the operators of .tensor.ts files as calls, so that it infers the right result types. */
export async function hostWithOperators(options) {
  const { operatorView } = await importSource("src/tools/check-view.ts");
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => {
    const text = ts.sys.readFile(path);
    if (!path.endsWith(".tensor.ts") || text === undefined) return text;
    return operatorView(ts, ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true)).text;
  };
  return host;
}

/** `#platform` and its like name source files, which the package does not hold. */
function resolveImports(path, text) {
  const { imports } = JSON.parse(readFileSync(inRoot("package.json"), "utf8"));
  return Object.entries(imports).reduce((result, [name, { node }]) => {
    const target = join(outDir, relative("src", node)).replace(/\.ts$/, ".js");
    return result.replaceAll(`"${name}"`, `"./${relative(dirname(path), target).replaceAll("\\", "/")}"`);
  }, text);
}
