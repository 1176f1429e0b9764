import { existsSync, lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { writeTogether } from "../output.js";
import { PLUGINS, starterFiles } from "../starter.js";

export const initCommand = new Command("init")
  .summary("set a project up")
  .description(
    "Write a tsconfig.json with tensorc's plugins, a package.json and a small program. A file that exists is left " +
      "as it is.",
  )
  .argument("[folder]", "the project's folder", ".")
  .action(init);

function isTaken(path: string): boolean {
  try {
    return lstatSync(path) !== undefined;
  } catch {
    return false;
  }
}

function init(folder: string): void {
  const files = Object.entries(starterFiles).map(([name, text]) => ({ name, path: join(folder, name), text }));
  const fresh = files.filter(({ path }) => !isTaken(path));
  writeTogether(fresh);
  for (const file of files) console.log(`${fresh.includes(file) ? "wrote" : "kept "} ${file.path}`);

  const config = join(folder, "tsconfig.json");
  if (existsSync(config) && !readFileSync(config, "utf8").includes("tensorc/plugin")) {
    const lines = PLUGINS.map((plugin) => `  ${JSON.stringify(plugin)}`);
    console.log(`\nAdd these to compilerOptions.plugins in ${config}:\n${lines.join(",\n")}`);
  }
  console.log(`
Run it:    npx tensorc run ${join(folder, "src", "tensorc-example.ts")}
Build it:  npm install --save-dev typescript@5 ts-patch@3 && npx tspc`);
}
