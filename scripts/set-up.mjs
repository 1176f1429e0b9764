// Brings a fresh clone to where a script can run. It imports no npm package, since there may be none yet.
import { existsSync, readFileSync } from "node:fs";
import { inRoot, outputOf, run, runOrExit } from "./checkout.mjs";
import { pythonIn, requirements } from "./requirements.mjs";

/** Installs and builds what an npm script needs, and gives the names of the requirements that are still missing. */
export function setUp(script) {
  installNpmPackages();
  // Only the tests need more than Node's build.
  build(...(script === "test" ? [] : ["node"]));
  const wanted = Object.entries(requirements).filter(([, { usedBy }]) => usedBy.includes(script));
  return wanted.filter(([, requirement]) => !requirement.isPresent() && !install(requirement)).map(([name]) => name);
}

export function installNpmPackages() {
  const read = (...path) => (existsSync(inRoot(...path)) ? JSON.parse(readFileSync(inRoot(...path), "utf8")) : {});
  const { dependencies, devDependencies } = read("package.json");
  const { packages } = read("package-lock.json");
  const isInstalled = (name) =>
    read("node_modules", name, "package.json").version === packages[`node_modules/${name}`].version;
  if (Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) return;
  console.error("Installing npm packages");
  runOrExit("npm", ["ci", "--ignore-scripts", "--include=dev", "--no-audit", "--no-fund"]);
}

/** Builds the named parts of dist/, or all of them. */
export function build(...parts) {
  runOrExit(process.execPath, ["scripts/build.mjs", ...parts]);
}

function install(requirement) {
  const { title, apt, pip, npm, venv = ".venv" } = requirement;
  if (npm) {
    console.error(`Installing ${title}`);
    run("npm", ["ci", "--prefix", npm, "--ignore-scripts", "--no-audit", "--no-fund"]);
  } else if (pip) {
    console.error(`Installing ${title} into ${venv}`);
    if (!existsSync(pythonIn(venv))) run("python3", ["-m", "venv", venv]);
    run(pythonIn(venv), ["-m", "pip", "install", "--quiet", "-r", pip]);
  } else if (hasApt() && process.getuid() === 0) {
    console.error(`Installing ${title}: apt-get install ${apt.join(" ")}`);
    const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
    run("apt-get", ["update", "-qq"], { env });
    run("apt-get", ["install", "-y", "-qq", "--no-install-recommends", ...apt], { env });
  }
  if (requirement.isPresent()) return true;
  console.error(`Missing: ${title}. ${installAdvice(requirement)}`);
  return false;
}

function installAdvice({ apt, brew, pip, npm, venv }) {
  if (npm) return `Install with: npm ci --prefix ${npm} --ignore-scripts`;
  if (pip) return `Install with: ${pythonIn(venv)} -m pip install -r ${pip}`;
  if (brew && process.platform === "darwin") return `Install with: brew install ${brew.join(" ")}`;
  return `${hasApt() ? "Install with" : "On Debian or Ubuntu"}: sudo apt-get install ${apt.join(" ")}`;
}

function hasApt() {
  return process.platform === "linux" && outputOf("apt-get", ["--version"]) !== undefined;
}
