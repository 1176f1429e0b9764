import { Command } from "commander";
import { formatDiagnostic } from "../../ir/error.js";
import type { Diagnostic } from "../check.js";
import { installLoader } from "../loader/install.js";
import { inputFile } from "../paths.js";

export const checkCommand = new Command("check")
  .summary("find type, shape and split errors")
  .description(
    "Report type, shape and split errors with their places, and exit with 1 if there are any. Operators and " +
      "subscripts on tensors are understood. Each .tensor.ts file that is named is imported, and its functions are " +
      "traced from their signatures; no kernel runs.",
  )
  .argument("[files...]", ".tensor.ts or .ts files, each checked under its nearest tsconfig.json")
  .option("-p, --project <tsconfig>", "check the types of every file that a tsconfig.json includes")
  .addHelpText(
    "after",
    `
Examples:
  tensorc check src/*.tensor.ts
  tensorc check --project tsconfig.json`,
  )
  .action(check);

async function check(files: string[], { project }: { project?: string }): Promise<void> {
  if (files.length === 0 && project === undefined) checkCommand.error("error: name some files, or a --project");
  const config = project === undefined ? undefined : inputFile(project, [".json"]);
  installLoader();
  const { checkFiles, checkProject } = await import("../check.js");
  const diagnostics = [...(config ? checkProject(config) : []), ...(await checkFiles(files))];

  for (const report of new Set(diagnostics.map(format))) console.error(`${report}\n`);
  const errors = new Set(diagnostics.filter(({ severity }) => severity === "error").map(format)).size;
  if (errors === 0) return;
  console.error(`Found ${errors} ${errors === 1 ? "error" : "errors"}.`);
  process.exitCode = 1;
}

function format({ severity, reason, position, hint }: Diagnostic): string {
  return (position ? "" : `${severity}: `) + formatDiagnostic(severity, reason, position, hint);
}
