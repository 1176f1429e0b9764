#!/usr/bin/env node
// Every run passes through here, so a command imports what is slow to load only once it is chosen.
import { createRequire } from "node:module";
import { Command } from "commander";
import { buildCommand } from "./commands/build.js";
import { checkCommand } from "./commands/check.js";
import { clusterCommand } from "./commands/cluster.js";
import { doctorCommand } from "./commands/doctor.js";
import { explainCommand } from "./commands/explain.js";
import { initCommand } from "./commands/init.js";
import { runCommand } from "./commands/run.js";
import { reportUncaughtErrors } from "./uncaught.js";

const { version, description } = createRequire(import.meta.url)("tensorc/package.json") as Record<string, string>;

const program = new Command("tensorc")
  .description(description)
  .version(version)
  .showHelpAfterError("(--help shows the usage)");
for (const command of [
  initCommand,
  runCommand,
  buildCommand,
  checkCommand,
  explainCommand,
  clusterCommand,
  doctorCommand,
])
  program.addCommand(command.copyInheritedSettings(program));

reportUncaughtErrors();
await program.parseAsync();
