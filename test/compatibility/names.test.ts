// names.json lists what a program may rely on. A name that is added to it is there for good.
import { readFileSync } from "node:fs";
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { build } from "../../scripts/set-up.mjs";
import { execute, scratchFolder } from "../support/command.js";

const promised = JSON.parse(readFileSync(inRoot("test/compatibility/names.json"), "utf8"));
const { exports } = JSON.parse(readFileSync(inRoot("package.json"), "utf8"));
const typesOf = (entry) => inRoot(exports[entry.replace("tensorc", ".")].types);

/** The values and types that an entry point declares, those of namespaces included. */
function declaredIn(entry) {
  const program = ts.createProgram([typesOf(entry)], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const namesIn = (module, prefix) =>
    checker.getExportsOfModule(module).flatMap((symbol) => {
      const meant = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const name = prefix + symbol.name;
      return meant.flags & ts.SymbolFlags.ValueModule ? namesIn(meant, `${name}.`) : name;
    });
  return namesIn(checker.getSymbolAtLocation(program.getSourceFile(typesOf(entry))), "").sort();
}

describe("the package", () => {
  beforeAll(() => build("types"));

  it.for(Object.keys(promised.exports))("exports just the promised names from %s", (entry) => {
    expect(declaredIn(entry)).toEqual(promised.exports[entry]);
  });

  it.for(Object.keys(promised.flags))("has just the promised flags for tensorc %s", async (name) => {
    const { options } = (await import(`../../src/tools/commands/${name}.ts`))[`${name}Command`];
    const flags = options.filter(({ hidden }) => !hidden).flatMap(({ short, long }) => (short ? [short, long] : long));
    expect(flags.sort()).toEqual(promised.flags[name]);
  });

  it("has sound declarations, which show no internal member", async () => {
    const cwd = scratchFolder({
      "main.mts": `import { tensor, world } from ${JSON.stringify(inRoot("dist/types/index.js"))};
        // @ts-expect-error
        tensor([1]).storage;
        // @ts-expect-error
        world.duplicate();`,
    });
    const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "esnext", "main.mts"];
    const compiler = inRoot("node_modules/typescript7/bin/tsc");
    expect(await execute(process.execPath, [compiler, ...flags], { cwd })).toMatchObject({ status: 0, stdout: "" });
  });
});
