/** The settings of DASO. `training/nodes.ts` carries it out. */
import { checkOptions } from "../../runtime/tensors/options.js";
import { count, requireThat, share } from "../settings.js";
import { Optimizer } from "./optimizer.js";

export interface DasoOptions {
  /** How many nodes the ranks make, in order, or the node of each rank. By default each host is one. */
  readonly nodes?: number | readonly number[];
  /** The first epochs, in which all ranks average their gradients at every step. By default 4. */
  readonly warmupEpochs?: number;
  /** The last epochs, likewise. */
  readonly cooldownEpochs?: number;
  /** The most steps from one exchange between nodes to the next. By default 8. */
  readonly maxSkips?: number;
  /** The share by which an epoch must lower the loss, or else exchanges become twice as frequent. By default 0.05. */
  readonly threshold?: number;
}

export class Daso {
  readonly nodes: DasoOptions["nodes"];
  readonly warmupEpochs: number;
  readonly cooldownEpochs: number;
  readonly maxSkips: number;
  readonly threshold: number;

  /** @internal */
  constructor(
    readonly local: Optimizer,
    { nodes, warmupEpochs = 4, cooldownEpochs = 4, maxSkips = 8, threshold = 0.05 }: DasoOptions,
  ) {
    const what = "nodes of optim.daso";
    if (nodes !== undefined)
      this.nodes = typeof nodes === "object" ? [...nodes].map((node) => count(node, what, 0)) : count(nodes, what);
    this.warmupEpochs = count(warmupEpochs, "warmupEpochs of optim.daso", 0);
    this.cooldownEpochs = count(cooldownEpochs, "cooldownEpochs of optim.daso", 0);
    this.maxSkips = count(maxSkips, "maxSkips of optim.daso");
    this.threshold = share(threshold, "the threshold of optim.daso");
  }
}

/**
 * Distributed asynchronous and selective optimization. The ranks of a node average their gradients at every step and
 * apply `local`. Nodes send each other their parameters only every few steps, in 16 bits, and do not wait for them.
 * @example optim.daso(optim.adam(), { warmupEpochs: 1, cooldownEpochs: 1 }).maxSkips // 8
 */
export function daso(local: Optimizer, options: DasoOptions = {}): Daso {
  requireThat(
    local instanceof Optimizer,
    "the first argument of optim.daso",
    "an optimizer, such as optim.sgd()",
    local,
  );
  checkOptions("optim.daso", options, ["nodes", "warmupEpochs", "cooldownEpochs", "maxSkips", "threshold"]);
  return new Daso(local, options);
}
