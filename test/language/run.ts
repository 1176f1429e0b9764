import { Tensor, tensor } from "../../src/index.js";

export const input = (data, dtype = "float64") => tensor(data, { dtype, device: "js" });

/** Calls a compiled function, and gives its result with each tensor as plain numbers. */
export const run = (fn, ...args) => plain(fn(...args));

function plain(value) {
  if (value instanceof Tensor) return plain(value.toArraySync());
  if (typeof value === "bigint") return Number(value);
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, plain(field)]));
}
