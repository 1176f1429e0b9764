// What package.json and tsconfig.json say, for the build and the tests.
import { readFileSync } from "node:fs";
import { inRoot } from "../checkout.mjs";

const read = (name) => JSON.parse(readFileSync(inRoot(name), "utf8"));
const { dependencies, peerDependencies } = read("package.json");

/** Installed beside the package, and so left out of its bundles. */
export const runtimeDependencies = Object.keys({ ...dependencies, ...peerDependencies });

/** The source file behind `tensorc`, `tensorc/runtime` and so on. */
export const sourceOfEntry = Object.fromEntries(
  Object.entries(read("tsconfig.json").compilerOptions.paths).map(([name, [path]]) => [name, inRoot(path)]),
);
