import { Command, InvalidArgumentError, Option } from "commander";
import { targetNames } from "../../runtime/devices/device.js";
import type { ClusterJob } from "../cluster/index.js";
import { positiveInteger } from "./options.js";
import { runOnRanks } from "./run.js";

interface ClusterOptions extends Omit<ClusterJob, "file"> {
  readonly ranks?: number;
  readonly target?: string;
  readonly packedJob?: ClusterJob;
}

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number, 0 or more.");
  return Number(text);
}

function columnList(text: string): (string | number)[] {
  const names = text.split(",").map((name) => name.trim());
  if (names.includes("")) throw new InvalidArgumentError("It must be names or positions, with commas between them.");
  return names.map((name) => (/^-?\d+$/.test(name) ? Number(name) : name));
}

const wordList = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text.split(",").map((word) => word.trim()),
];

/** A tab is hard to type in a shell. */
const DELIMITERS = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
]);

export const clusterCommand = new Command("cluster")
  .summary("find clusters among the rows of a file")
  .description("Find clusters among the rows of a file, and print their sizes and centres.")
  .argument("<file>", "a table such as CSV, or a .npy, .npz, .safetensors, HDF5 or IDX file")
  .requiredOption("-k, --clusters <count>", "how many clusters to find", positiveInteger)
  .addOption(
    new Option("--method <name>", "the algorithm").choices(["kmeans", "kmedians", "kmedoids"]).default("kmeans"),
  )
  .option(
    "--columns <list>",
    "the columns to use, by name or by position from 0 (default: those of numbers)",
    columnList,
  )
  .option("--scale", "give each column mean 0 and standard deviation 1, so that all count alike")
  .option("--dataset <name>", "the array to use, in a file that has several")
  .option("--labels <file>", "write each row's cluster, in the format that the extension names")
  .option("--plot <file.svg>", "draw the clusters")
  .option("--starts <count>", "how many k-means++ starts to try", positiveInteger, 3)
  .option("--seed <number>", "the seed of the starts", wholeNumber, 0)
  .addOption(new Option("--dtype <name>", "the precision (default: float32 for text)").choices(["float32", "float64"]))
  .addOption(new Option("--target <name>", "where kernels run (default: cpu, or js without LLVM)").choices(targetNames))
  .option("-n, --ranks <count>", "share the rows among that many MPI ranks", positiveInteger)
  .option(
    "--delimiter <character>",
    "what separates a table's cells, or the word tab or space",
    (text) => DELIMITERS.get(text) ?? text,
  )
  .addOption(new Option("--decimal <mark>", "a table's decimal mark").choices([".", ","]))
  .option("--header", "the first row holds the columns' names")
  .option("--no-header", "the first row is data")
  .option("--skip-rows <count>", "how many lines to pass over at the top", wholeNumber)
  .option("--missing <list>", "what stands for a missing value, besides NA, ?, null and the like", wordList)
  .option("--comments", "every line that starts with #, % or // is a comment")
  .option("--no-comments", "no line is a comment")
  .option("--encoding <name>", "the code page of a table, such as windows-1251")
  .addOption(new Option("--packed-job <json>").argParser((text) => JSON.parse(text) as ClusterJob).hideHelp())
  .addHelpText(
    "after",
    `
Examples:
  tensorc cluster points.csv -k 5 --plot clusters.svg
  tensorc cluster shops.csv -k 8 --columns longitude,latitude --labels labels.csv
  tensorc cluster penguins.csv -k 3 --scale
  tensorc cluster images.npy -k 10 --method kmedoids -n 4`,
  )
  .action(async (file: string, { ranks = 1, target, packedJob, ...options }: ClusterOptions) => {
    if (target) process.env.TENSORC_TARGET = target;
    const job = packedJob ?? { file, ...options };
    if (ranks === 1) return (await import("../cluster/index.js")).clusterFile(job);
    // mpirun would take an argument such as ":" for its own.
    const command = [process.argv[1], "cluster", "packed", "-k", "1", `--packed-job=${JSON.stringify(job)}`];
    process.exitCode = await runOnRanks([process.execPath, ...process.execArgv, ...command], { ranks });
  });
