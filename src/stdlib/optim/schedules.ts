/** Learning rates that change from step to step. */
import { checkOptions, withoutOptions } from "../../runtime/tensors/options.js";
import { amount, count } from "../settings.js";

/** The learning rate after so many steps. */
export type Schedule = (steps: number) => number;

/**
 * Multiplies the rate by `factor` (0.1) after `every` so many steps (1).
 * @example optim.stepDecay(1, { every: 10, factor: 0.5 })(25) // 0.25
 */
export function stepDecay(lr: number, options: { readonly every?: number; readonly factor?: number } = {}): Schedule {
  checkOptions("optim.stepDecay", options, ["every", "factor"]);
  const every = count(options.every ?? 1, "every of optim.stepDecay");
  const factor = amount(options.factor ?? 0.1, "the factor of optim.stepDecay");
  amount(lr, "the rate of optim.stepDecay");
  return (steps) => lr * factor ** Math.floor(steps / every);
}

/**
 * Falls along half a cosine to `final` (0), which it reaches after `length` steps.
 * @example optim.cosineDecay(1, 100, { final: 0.5 })(100) // 0.5
 */
export function cosineDecay(lr: number, length: number, options: { readonly final?: number } = {}): Schedule {
  checkOptions("optim.cosineDecay", options, ["final"]);
  const final = amount(options.final ?? 0, "final of optim.cosineDecay");
  amount(lr, "the rate of optim.cosineDecay");
  count(length, "the length of optim.cosineDecay");
  return (steps) => final + ((lr - final) * (1 + Math.cos(Math.PI * Math.min(steps / length, 1)))) / 2;
}

/**
 * Rises evenly for `length` steps to a rate, or to the start of another schedule, which then follows.
 * @example optim.warmup(1, 4)(0) // 0.25
 */
export const warmup = withoutOptions("optim.warmup", (then: number | Schedule, length: number): Schedule => {
  count(length, "the length of optim.warmup");
  if (typeof then !== "function") amount(then, "the rate of optim.warmup");
  const later = typeof then === "function" ? then : () => then;
  return (steps) => (steps < length ? (later(0) * (steps + 1)) / length : later(steps - length));
});
