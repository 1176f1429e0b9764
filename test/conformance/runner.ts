import { inRoot } from "../../scripts/checkout.mjs";
import { sampleSeed } from "../support/tiers.js";

export const runner = inRoot("test/conformance/run.mjs");

export const DENSE_GROUPS = ["core", "arithmetics", "rounding", "signal", "shapes", "reports"];

/** The runner's flags for one case in so many. Which one rotates with the commit. */
export const oneIn = (every: number) => ["--every", String(every), "--seed", String(sampleSeed % every)];
