import { pathToFileURL } from "node:url";
import { Command, Option } from "commander";
import { targetNames } from "../../runtime/device.js";
import { installLoader } from "../loader/install.js";
import { inputFile } from "../paths.js";
import { positiveInteger } from "./options.js";

interface RunOptions {
  readonly target?: string;
  readonly threads?: number;
}

export const runCommand = new Command("run")
  .summary("run a program")
  .description("Run a program, compiling the .tensor.ts files that it imports, and exit with its status.")
  .usage("[options] <file> [-- args...]")
  .argument("<file>", "a .ts, .js or .mjs file")
  .argument("[args...]", "the program's own arguments, as process.argv.slice(2)")
  .addOption(new Option("--target <name>", "where kernels run (default: cpu, or js without LLVM)").choices(targetNames))
  .option("--threads <count>", "threads for the cpu target (default: every core)", positiveInteger)
  .addHelpText(
    "after",
    `
Examples:
  tensorc run main.ts
  tensorc run main.ts --target js -- --input points.csv

Types are not checked here: "tensorc check" does that.`,
  )
  .action(run);

/** The program runs in this process, which saves starting Node twice. */
async function run(file: string, args: string[], { target, threads }: RunOptions): Promise<void> {
  const path = inputFile(file, [".ts", ".mts", ".js", ".mjs"]);
  if (target) process.env.TENSORC_TARGET = target;
  if (threads) process.env.TENSORC_THREADS = String(threads);
  process.argv = [process.argv[0], path, ...args];
  installLoader();
  await import(pathToFileURL(path).href);
}
