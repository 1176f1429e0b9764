import { basename, resolve } from "node:path";
import { Command, Option } from "commander";
import { TensorcError } from "../../ir/error.js";
import { type TargetName, targetNames } from "../../runtime/devices/device.js";
import { importTensorFile } from "../import-source.js";
import { type OutputFile, writeTogether } from "../output.js";
import { RUNTIME_EXPORTS, makeStandalone, sourceLocator } from "../standalone.js";

interface BuildOptions {
  readonly out: string;
  readonly target: readonly TargetName[];
  readonly standalone?: boolean;
}

export const buildCommand = new Command("build")
  .summary("compile .tensor.ts files ahead of time")
  .description(
    "Compile each x.tensor.ts to x.tensor.js, with declarations and a source map. A bundle imports only " +
      "tensorc/runtime. Every exported function must declare the dtype and rank of its tensors.",
  )
  .argument("<files...>", ".tensor.ts files")
  .requiredOption("-o, --out <folder>", "where to write")
  .addOption(new Option("--target <names...>", "targets to include").choices(targetNames).default(["cpu", "js"]))
  .option("--standalone", "include the runtime, and export its tensor, world and sparse")
  .addHelpText(
    "after",
    `
Examples:
  tensorc build src/*.tensor.ts --out built
  tensorc build model.tensor.ts --out public --target js --standalone`,
  )
  .action(build);

/** Nothing is written until every file has compiled. */
async function build(files: string[], options: BuildOptions): Promise<void> {
  const sources = new Map<string, string>();
  for (const file of files) {
    const stem = resolve(options.out, basename(file, ".ts"));
    const rival = sources.get(stem) ?? file;
    if (resolve(rival) !== resolve(file)) throw new TensorcError(`${rival} and ${file} would be written to one file`);
    sources.set(stem, file);
  }
  const outputs: OutputFile[] = [];
  for (const [stem, file] of sources) outputs.push(...(await compile(file, stem, options)));
  writeTogether(outputs);
}

async function compile(file: string, stem: string, { target, standalone }: BuildOptions): Promise<OutputFile[]> {
  const exports = await importTensorFile(file);
  const { bundleModule } = await import("../../compiler/bundle/index.js");
  const needsNode = target.includes("cpu") || target.includes("cuda");
  const isAlone = standalone && !needsNode;
  const bundle = bundleModule(exports, { targets: target, canAwait: true, isAlone, locate: sourceLocator(stem) });
  const { code, map } = standalone ? await makeStandalone(bundle, `${stem}.js`, needsNode) : bundle;
  const reexports = standalone ? RUNTIME_EXPORTS : "";
  return [
    { path: `${stem}.js`, text: `${code.trimEnd()}\n//# sourceMappingURL=${encodeURI(basename(stem))}.js.map\n` },
    { path: `${stem}.js.map`, text: map },
    { path: `${stem}.d.ts`, text: bundle.declarations + reexports },
  ];
}
