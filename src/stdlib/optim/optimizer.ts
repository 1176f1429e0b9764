/** Optimizers. Their formulas and defaults are PyTorch's. */
import { checkOptions } from "../../runtime/tensors/options.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { clip } from "../functions.js";
import { amount, optional, requireThat, share } from "../settings.js";
import { adapt, descend, withinNorm } from "./rules.tensor.js";
import type { Schedule } from "./schedules.js";

export interface OptimizerOptions {
  /** The learning rate, or a function from the number of steps so far to it. By default 0.001. */
  readonly lr?: number | Schedule;
  readonly weightDecay?: number;
  /** Scales the gradients down together, so that their norm is at most this. */
  readonly clipNorm?: number;
  /** Limits each element of a gradient to this magnitude. */
  readonly clipValue?: number;
  /** The parameters to train, by default all: their names, or those of their modules, or a test of names. */
  readonly parameters?: readonly string[] | ((name: string) => boolean);
}

const COMMON = ["lr", "weightDecay", "clipNorm", "clipValue", "parameters"];

/** Gives the parameter and then its moments. `numbers` are the learning rate and the step, which counts from 1. */
type Rule = (p: Tensor, gradient: Tensor, moments: readonly Tensor[], numbers: readonly number[]) => Tensor[];

/** A rule for updates. It keeps its moments and its count of steps apart for each model that it trains. */
export class Optimizer {
  readonly #options: OptimizerOptions;

  /** @internal */
  constructor(
    readonly name: string,
    options: OptimizerOptions,
    /** @internal The names of the tensors that it keeps for each parameter. */
    readonly moments: readonly string[],
    /** @internal */
    readonly rule: Rule,
  ) {
    const { lr, clipNorm = 0, clipValue = 0, parameters = [] } = (this.#options = { ...options });
    if (typeof lr !== "function") this.rateAt(0);
    amount(clipNorm, `clipNorm of optim.${name}`);
    amount(clipValue, `clipValue of optim.${name}`);
    const isChoice = typeof parameters === "function" || Array.isArray(parameters);
    requireThat(isChoice, `parameters of optim.${name}`, "a list of names, or a function", parameters);
  }

  /** The learning rate after so many steps. */
  rateAt(steps: number): number {
    const { lr = 0.001 } = this.#options;
    return amount(typeof lr === "function" ? lr(steps) : lr, `the learning rate of optim.${this.name}`);
  }

  /** @internal Those of a model's parameters that it trains. */
  choose(names: readonly string[]): string[] {
    const { parameters: choice = () => true } = this.#options;
    if (typeof choice === "function") return names.filter((name) => choice(name));
    const isUnder = (name: string, given: string): boolean => name === given || name.startsWith(`${given}.`);
    for (const given of choice) {
      const isKnown = names.some((name) => isUnder(name, given));
      const what = `each of the parameters of optim.${this.name}`;
      requireThat(isKnown, what, "the name of a parameter or a module", given, `The model has ${names.join(", ")}.`);
    }
    return names.filter((name) => choice.some((given) => isUnder(name, given)));
  }

  /** @internal */
  clipped(gradients: readonly Tensor[]): readonly Tensor[] {
    const { clipNorm, clipValue } = this.#options;
    const limited = clipValue === undefined ? gradients : gradients.map((g) => clip(g, -clipValue, clipValue));
    return clipNorm === undefined ? limited : withinNorm(limited, clipNorm);
  }
}

export interface SgdOptions extends OptimizerOptions {
  readonly momentum?: number;
  readonly nesterov?: boolean;
}

/**
 * Stochastic gradient descent.
 * @example optim.sgd({ lr: 0.5, momentum: 0.9 }).rateAt(0) // 0.5
 */
export function sgd(options: SgdOptions = {}): Optimizer {
  checkOptions("optim.sgd", options, [...COMMON, "momentum", "nesterov"]);
  optional("boolean", "optim.sgd", options, ["nesterov"]);
  const how = {
    momentum: share(options.momentum ?? 0, "the momentum of optim.sgd"),
    nesterov: options.nesterov ?? false,
    weightDecay: amount(options.weightDecay ?? 0, "weightDecay of optim.sgd"),
  };
  const moments = how.momentum > 0 ? ["velocity"] : [];
  return new Optimizer("sgd", options, moments, (p, g, kept, [lr]) => descend(p, g, kept, lr, how));
}

export interface AdamOptions extends OptimizerOptions {
  /** How slowly the means of the gradient and of its square forget. By default 0.9 and 0.999. */
  readonly betas?: readonly [number, number];
  readonly eps?: number;
}

function adaptive(name: "adam" | "adamw", options: AdamOptions): Optimizer {
  checkOptions(`optim.${name}`, options, [...COMMON, "betas", "eps"]);
  const { betas = [0.9, 0.999], eps = 1e-8, weightDecay = name === "adamw" ? 0.01 : 0 } = options;
  requireThat(Array.isArray(betas) && betas.length === 2, `betas of optim.${name}`, "two numbers", betas);
  const how = {
    betas: [share(betas[0], `a beta of optim.${name}`), share(betas[1], `a beta of optim.${name}`)] as const,
    eps: amount(eps, `eps of optim.${name}`),
    weightDecay: amount(weightDecay, `weightDecay of optim.${name}`),
    isDecoupled: name === "adamw",
  };
  return new Optimizer(name, options, ["mean", "square"], (p, g, kept, numbers) => adapt(p, g, kept, numbers, how));
}

/**
 * Adam, which scales each element's step by the size of its recent gradients.
 * @example optim.adam().rateAt(0) // 0.001
 */
export const adam = (options: AdamOptions = {}): Optimizer => adaptive("adam", options);

/**
 * Adam with a weight decay, 0.01 by default, that takes no part in the moments.
 * @example optim.adamw({ lr: 0.25, weightDecay: 0.1 }).rateAt(0) // 0.25
 */
export const adamw = (options: AdamOptions = {}): Optimizer => adaptive("adamw", options);
