// The benchmarks. A workload is a pair of files in workloads/, and a probe is a program in probes/ that prints a figure.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus, loadavg } from "node:os";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { type RaceOptions, describeWorkload, isSound, race } from "./harness/race.js";
import { tensorcRun } from "./harness/contestant.js";
import { formatRace, formatSummary, reachOf } from "./harness/report.js";

function namesIn(folder: string, ending: string): string[] {
  const files = readdirSync(join(import.meta.dirname, folder)).filter((file) => file.endsWith(ending));
  return files.map((file) => file.slice(0, -ending.length));
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number, 1 or more.");
  return Number(text);
}

function fail(subject: string, error: unknown): undefined {
  console.error(`\n${subject}: ${(error as Error).message}`);
  process.exitCode = 1;
}

const workloads = namesIn("workloads", ".py");
const probes = namesIn("probes", ".ts");

const program = new Command("npm run bench --")
  .description("Time tensorc beside its peers, on the same data and cores.")
  .argument("[names...]", `run only those whose names contain one of these: ${[...workloads, ...probes].join(", ")}`)
  .option("--peers <pattern>", "race only the peers that match, such as numpy or none", (text) => new RegExp(text, "i"))
  .option("--problems <pattern>", "run only the problems whose titles match", (text) => new RegExp(text, "i"))
  .option("--rounds <count>", "turns that each contestant gets", count, 7)
  .option("--beside-defaults", "race once more with the peers' default allocators, and print that ratio too")
  .option("--cold", "start the contestants in turn and with empty caches, to time their first calls")
  .parse();

const isChosen = (name: string) => program.args.length === 0 || program.args.some((part) => name.includes(part));
if (![...workloads, ...probes].some(isChosen))
  program.error(`error: nothing is named like ${program.args.join(" or ")}`);

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(2)}`);

for (const name of workloads.filter(isChosen)) {
  try {
    const workload = describeWorkload(name);
    const options = program.opts<RaceOptions & { besideDefaults?: boolean }>();
    const reaches = new Map<string, number>();
    for (const problem of workload.problems.filter((title) => options.problems?.test(title) ?? true)) {
      const results = await race(workload, problem, options).catch((error) => fail(`${name}, ${problem}`, error));
      if (!results) continue;
      console.log(`\n${formatRace(workload, problem, results)}`);
      if (!isSound(workload, results)) process.exitCode = 1;
      else if (results.length > 1) reaches.set(problem, reachOf(results));
      if (options.besideDefaults && reaches.has(problem)) {
        const reach = reachOf(await race(workload, problem, { ...options, defaultPages: true }));
        console.log(`  ${reach.toFixed(2)} against the fastest peer with its default allocator`);
      }
    }
    if (workload.meanGoal && reaches.size > 0) console.log(`\n${formatSummary(workload, reaches)}`);
  } catch (error) {
    fail(name, error);
  }
}

for (const name of probes.filter(isChosen)) {
  console.log();
  const [command, ...args] = tensorcRun(join(import.meta.dirname, "probes", `${name}.ts`));
  if (spawnSync(command, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
