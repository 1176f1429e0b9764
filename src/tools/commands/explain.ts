import { readFileSync } from "node:fs";
import { Command, InvalidArgumentError, Option } from "commander";
import { importTensorFile } from "../import-source.js";
import { writeTogether } from "../output.js";
import { displayPath } from "../paths.js";
import { positiveInteger } from "./options.js";

const FORMS = ["ir", "llvm", "cuda", "wgsl", "js"] as const;

interface ExplainOptions {
  readonly ranks: number;
  readonly dims?: Readonly<Record<string, number>>;
  readonly json?: boolean;
  readonly html?: string;
  readonly emit?: (typeof FORMS)[number];
}

export const explainCommand = new Command("explain")
  .summary("show the plan for a .tensor.ts file")
  .description(
    "Show how each exported function is compiled: its values' splits, its kernels and collectives with their " +
      "source lines, the bytes that a rank sends, and its peak memory.",
  )
  .argument("<file>", "a .tensor.ts file")
  .option("--ranks <count>", "plan for this many ranks", positiveInteger, 1)
  .option("--dims <sizes>", "values for named sizes and number parameters, such as n=1000,d=8", parseDims)
  .option("--json", "print the plan as JSON")
  .addOption(new Option("--html <file>", "write the plan as one web page").conflicts(["json", "emit"]))
  .addOption(new Option("--emit <form>", "print generated code in place of the plan").choices(FORMS).conflicts("json"))
  .addHelpText(
    "after",
    `
Examples:
  tensorc explain kmeans.tensor.ts --ranks 1000 --dims n=60000,d=784,k=10
  tensorc explain kmeans.tensor.ts --emit llvm
  tensorc explain kmeans.tensor.ts --ranks 4 --dims n=60000,d=784,k=10 --html plan.html`,
  )
  .action(explain);

async function explain(file: string, { ranks, dims = {}, json, html, emit }: ExplainOptions): Promise<void> {
  const exports = await importTensorFile(file);
  const { emitModule, examine, formatPlan } = await import("../../compiler/explain/index.js");
  if (emit) return console.log(emitModule(exports, emit, ranks));
  const { report, details } = examine(exports, { dims, ranks });
  if (html === undefined) return console.log(json ? JSON.stringify(report, null, 2) : formatPlan(report));
  const { formatPage } = await import("../../compiler/explain/page.js");
  const text = formatPage(displayPath(file), report, details, (source) => readFileSync(source, "utf8"));
  writeTogether([{ path: html, text }]);
}

function parseDims(text: string, earlier: ExplainOptions["dims"]): ExplainOptions["dims"] {
  const entries = text.split(",").map((entry) => {
    const [, name, size] = /^\s*([^=\s]+)\s*=\s*(\d{1,15})\s*$/.exec(entry) ?? [];
    if (!name) throw new InvalidArgumentError(`"${entry}" is not a name and a whole number, such as n=1000.`);
    return [name, Number(size)] as const;
  });
  return { ...earlier, ...Object.fromEntries(entries) };
}
