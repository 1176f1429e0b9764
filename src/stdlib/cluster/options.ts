/** The options of a model and of `fit`, and their checks. */
import { TensorcError } from "../../ir/error.js";
import { describe } from "../../runtime/arrays/format.js";
import { checkOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";

const initNames = ["random", "probability_based", "k-means++", "batchparallel"] as const;

export interface Iteration {
  /** Which of the `nInit` runs this is, from 0. */
  readonly run: number;
  /** How many steps that run has taken. */
  readonly iteration: number;
  readonly inertia: number;
  readonly clusterCenters: Tensor;
}

export interface FitOptions {
  /** Called after each step, on every rank that gives it. The next step waits for its promise. */
  readonly onIteration?: (state: Iteration) => unknown;
  /** Once it is aborted on any rank, `fit` rejects on all, and the model stays as it was. */
  readonly signal?: AbortSignal;
}

export interface ClusterOptions extends FitOptions {
  /** 8 by default. */
  readonly nClusters?: number;
  /** How to choose the first centres, or those centres. `"random"` by default. */
  readonly init?: (typeof initNames)[number] | Tensor;
  /** How many starts to try. The one that ends with the least inertia is kept. 1 by default. */
  readonly nInit?: number;
  /** The most steps from each start. 300 by default. */
  readonly maxIter?: number;
  /** A step that lowers the inertia by a smaller share is the last. 1e-4 by default; 0 turns the test off. */
  readonly tol?: number;
  /** Fixes the start. Without it, each fit takes a seed from the global generator. */
  readonly randomState?: number | bigint | null;
}

export type Settings = Required<Omit<ClusterOptions, keyof FitOptions>>;

const DEFAULTS: Settings = { nClusters: 8, init: "random", nInit: 1, maxIter: 300, tol: 1e-4, randomState: null };

type Rule = readonly [wanted: string, accepts: (value: unknown) => boolean];

const countFrom = (least: number): Rule => [
  `a whole number, ${least} or more`,
  (value) => Number.isSafeInteger(value) && (value as number) >= least,
];

const fitRules: Record<keyof FitOptions, Rule> = {
  onIteration: ["a function", (value) => typeof value === "function"],
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
};

const modelRules: Record<keyof ClusterOptions, Rule> = {
  nClusters: countFrom(1),
  init: [
    `${initNames.map((name) => `"${name}"`).join(", ")} or a tensor of centres`,
    (value) => value instanceof Tensor || initNames.some((name) => name === value),
  ],
  nInit: countFrom(1),
  maxIter: countFrom(0),
  tol: ["a number, 0 or more", (value) => typeof value === "number" && value >= 0],
  randomState: [
    "a whole number below 2⁵³",
    (value) => value === null || Number.isSafeInteger(typeof value === "bigint" ? Number(value) : value),
  ],
  ...fitRules,
};

/** The options that are given, once each has passed its rule. */
function checked<Options extends object>(caller: string, options: Options, rules: Record<string, Rule>): Options {
  checkOptions(caller, options, Object.keys(rules));
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    if (!rules[key][1](value)) throw new TensorcError(`${key} must be ${rules[key][0]}, but it is ${describe(value)}`);
  }
  return Object.fromEntries(given) as Options;
}

export const fitOptionsFrom = (options: FitOptions): FitOptions => checked("fit", options, fitRules);

/** Given centres set the default number of clusters. */
export function settingsFrom(caller: string, options: ClusterOptions): Settings & FitOptions {
  const given = checked(caller, options, modelRules);
  const rows = given.init instanceof Tensor && given.init.ndim === 2 ? given.init.shape[0] : 0;
  return { ...DEFAULTS, ...(rows > 0 && { nClusters: rows }), ...given };
}
