import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Command, Option } from "commander";
import { TensorcError } from "../../ir/error.js";
import { targetNames } from "../../runtime/devices/device.js";
import { type MpiFlavor, chosenFlavor, findLaunch, mpiFlavors } from "../../runtime/ranks/mpi/launcher.js";
import { handLoaderDown } from "../loader/inherit.js";
import { installLoader } from "../loader/install.js";
import { inputFile, isFile } from "../paths.js";
import { positiveInteger } from "./options.js";

interface RunOptions {
  readonly target?: string;
  readonly threads?: number;
  readonly ranks?: number;
  readonly hostfile?: string;
  readonly mpi?: MpiFlavor;
  readonly profile?: boolean;
  readonly trace?: string;
  readonly packedArgs?: string[];
}

const TRACE_FILE = "tensorc-trace.json";

export const runCommand = new Command("run")
  .summary("run a program")
  .description("Run a program, compiling the .tensor.ts files that it imports, and exit with its status.")
  .usage("[options] <file> [-- args...]")
  .argument("<file>", "a .ts, .js or .mjs file")
  .argument("[args...]", "the program's own arguments, as process.argv.slice(2)")
  .addOption(new Option("--target <name>", "where kernels run (default: cpu, or js without LLVM)").choices(targetNames))
  .option(
    "--threads <count>",
    "threads of each rank on the cpu target (default: its share of the cores)",
    positiveInteger,
  )
  .option("-n, --ranks <count>", "run that many MPI ranks of the program", positiveInteger)
  .option("--hostfile <file>", "the hosts to run the ranks on, in mpirun's format")
  .addOption(
    new Option("--mpi <name>", "the MPI to use (default: that of the first mpirun on the PATH)").choices(mpiFlavors),
  )
  .option("--profile", "print the time of each kernel and collective, and write a trace for Perfetto")
  .addOption(new Option("--trace <file>", `where that trace goes (default: ${TRACE_FILE})`).implies({ profile: true }))
  .addOption(new Option("--packed-args <json>").argParser((text) => JSON.parse(text) as string[]).hideHelp())
  .addHelpText(
    "after",
    `
Examples:
  tensorc run main.ts
  tensorc run main.ts -n 4
  tensorc run main.ts --target js -- --input points.csv

Types are not checked here: "tensorc check" does that.`,
  )
  .action(run);

/** With one rank the program runs in this process, which saves starting Node twice. */
async function run(file: string, args: string[], options: RunOptions): Promise<void> {
  const { target, threads, ranks = 1, hostfile, mpi, profile, trace = TRACE_FILE } = options;
  const path = inputFile(file, [".ts", ".mts", ".js", ".mjs"]);
  if (target) process.env.TENSORC_TARGET = target;
  if (threads) process.env.TENSORC_THREADS = String(threads);
  if (mpi) process.env.TENSORC_MPI = mpi;
  if (ranks > 1 || hostfile !== undefined) {
    // mpirun would take an argument such as ":" for its own.
    const command = [process.argv[1], "run", path, `--packed-args=${JSON.stringify(args)}`];
    if (profile) command.push(`--trace=${resolve(trace)}`);
    process.exitCode = await runOnRanks([process.execPath, ...process.execArgv, ...command], options);
    return;
  }
  process.argv = [process.argv[0], path, ...(options.packedArgs ?? args)];
  installLoader();
  handLoaderDown();
  if (profile) (await import("../profile.js")).startProfiling(resolve(trace));
  await import(pathToFileURL(path).href);
}

export async function runOnRanks(program: readonly string[], { ranks, hostfile }: RunOptions): Promise<number> {
  if (ranks === undefined) throw new TensorcError("--hostfile needs -n, the number of ranks");
  if (hostfile !== undefined && !isFile(hostfile)) throw new TensorcError(`there is no file ${hostfile}`);
  if (findLaunch(process.env)) throw new TensorcError("mpirun or srun has started the ranks already, so leave out -n");
  const { MPI_PACKAGES, MPI_TITLES, findMpirun, invocationOf, runJob } = await import("../mpirun.js");
  const flavor = chosenFlavor(process.env);
  const mpirun = findMpirun(flavor);
  if (!mpirun) {
    const { installCommand } = await import("../machine.js");
    const command = installCommand(MPI_PACKAGES[flavor ?? "openmpi"]);
    const problem = `-n ${ranks} needs ${flavor ? MPI_TITLES[flavor] : "MPI"}, but its mpirun is not on the PATH`;
    throw new TensorcError(problem, undefined, command && `Install it with: ${command}`);
  }
  // A rank writes to a pipe, so it cannot see the terminal for itself.
  if (process.stderr.isTTY) process.env.TENSORC_PROGRESS ??= "1";
  // Open MPI hands it a terminal for its output, even if that goes to a file.
  if (!process.stdout.isTTY && !process.env.FORCE_COLOR) process.env.NO_COLOR ??= "1";
  return runJob(invocationOf(mpirun, { ranks, hostfile }, program));
}
