import { Command } from "commander";

export const doctorCommand = new Command("doctor")
  .summary("show what this machine has, and how to install the rest")
  .description("Show which system libraries were found, and the command that installs each missing one.")
  .option("--json", "print the findings as JSON")
  .action(async ({ json }: { json?: boolean }) => {
    const { examineMachine, formatFindings } = await import("../machine.js");
    const findings = await examineMachine();
    console.log(json ? JSON.stringify(findings, null, 2) : formatFindings(findings));
  });
