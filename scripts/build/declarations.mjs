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
  const program = await viewedProgram(fileNames, { ...options, ...emitOptions, noCheck: true, stripInternal: true });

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

/** Shows TypeScript the views of .tensor.ts files, so that it infers the right result types. */
export async function viewedProgram(fileNames, options) {
  const { Views } = await importSource("src/tools/view/views.ts");
  const host = ts.createCompilerHost(options);
  const written = ts.createProgram(fileNames, options, host);
  return new Views(ts, () => written).viewedProgram(host);
}

/** `#platform` and its like name source files, which the package does not hold. */
function resolveImports(path, text) {
  const { imports } = JSON.parse(readFileSync(inRoot("package.json"), "utf8"));
  return Object.entries(imports).reduce((result, [name, { node }]) => {
    const target = join(outDir, relative("src", node)).replace(/\.ts$/, ".js");
    return result.replaceAll(`"${name}"`, `"./${relative(dirname(path), target).replaceAll("\\", "/")}"`);
  }, text);
}
