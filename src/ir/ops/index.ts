export * from "./arithmetic.js";
export * from "./complex.js";
export * from "./elementary.js";
export * from "./erf.js";
export * from "./logic.js";
export * from "./machine.js";
export * from "./shards.js";
export * from "./counts.js";
