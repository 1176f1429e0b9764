/** A model together with its optimizers: all the tensors that a step reads and replaces. */
import type { RecordOptions } from "../../compiler/record/index.js";
import { dtypes } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import type { Placement } from "../../runtime/devices/device.js";
import { upload } from "../../runtime/tensors/from-data.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { astype } from "../creation.js";
import { type Module, weightsOf } from "../nn/module.js";
import { type Weight, overwrite } from "../nn/weights.js";
import { Optimizer } from "../optim/optimizer.js";
import { requireThat } from "../settings.js";
import { type OverBatches, overBatches } from "./over-batches.js";

/** How far an optimizer has come with one model. */
export interface Progress {
  steps: number;
  epochs: number;
  readonly moments: Map<string, Tensor>;
}

const progresses = new WeakMap<Optimizer, WeakMap<object, Progress>>();

function progressOf(optimizer: Optimizer, { parts }: Module): Progress {
  const byModel = progresses.get(optimizer) ?? new WeakMap<object, Progress>();
  const progress = byModel.get(parts) ?? { steps: 0, epochs: 0, moments: new Map() };
  progresses.set(optimizer, byModel.set(parts, progress));
  return progress;
}

/** The places among a learner's tensors of one parameter, and then of its moments. */
type Places = readonly number[];

/** For each of a learner's tensors, its next value, if that is another. */
export type Changes = (Tensor | undefined)[];

const isSameType = (a: Tensor, b: Tensor): boolean =>
  a === b || (a.dtype === b.dtype && a.split === b.split && String(a.shape) === String(b.shape));

/** Whether a step that was compiled for one serves for the other. */
const isAlike = (a: Weight, b: Weight): boolean =>
  a.name === b.name &&
  a.isTrained === b.isTrained &&
  isSameType(a.tensor, b.tensor) &&
  a.tensor.device === b.tensor.device;

export class Learner {
  weights: readonly Weight[] = [];
  /** The weights' tensors, and then the optimizers' moments. Each is updated in place. */
  tensors: Tensor[] = [];
  /** Another list whenever the model has other weights, or weights of other types. */
  names: readonly string[] = [];
  optimizers: readonly { optimizer: Optimizer; progress: Progress; trained: readonly Places[] }[] = [];
  /** How often the fields of the weights were found to have been assigned. */
  assignments = 0;
  #modules: ReadonlySet<object> = new Set();
  #weightNames: ReadonlySet<string> = new Set();

  constructor(
    readonly model: Module,
    given: unknown,
  ) {
    const optimizers: readonly unknown[] = Array.isArray(given) && given.length > 0 ? given : [given];
    for (const one of optimizers)
      requireThat(one instanceof Optimizer, "the optimizer", "one such as optim.adam(), or a list of them", one);
    this.#layOut(weightsOf(model), optimizers as readonly Optimizer[]);
  }

  /**
   * Goes on from what the model's fields hold now. A plain tensor in a new field of an old module is not taken for a
   * weight: it is more likely a record, such as the latest output.
   */
  followModel(): void {
    const weights = weightsOf(this.model).filter(
      ({ name, declaration, holder }) => declaration ?? (this.#weightNames.has(name) || !this.#modules.has(holder)),
    );
    const { length } = this.weights;
    if (weights.length !== length || weights.some(({ tensor }, at) => tensor !== this.tensors[at])) this.assignments++;
    if (weights.length !== length || !weights.every((weight, at) => isAlike(weight, this.weights[at]))) {
      const optimizers = this.optimizers.map(({ optimizer }) => optimizer);
      return this.#layOut(weights, optimizers);
    }
    this.weights = weights;
    weights.forEach(({ tensor }, at) => (this.tensors[at] = tensor));
  }

  #layOut(weights: readonly Weight[], optimizers: readonly Optimizer[]): void {
    const tensors = weights.map(({ tensor }) => tensor);
    const names = weights.map(({ name }) => name);
    const split = weights.find(({ tensor }) => tensor.split !== null);
    if (split) throw new TensorcError(`${split.name} is split, but each rank must have all of a model`);
    const parameters = weights.filter(({ isTrained }) => isTrained).map(({ name }) => name);
    this.optimizers = optimizers.map((optimizer, at) => {
      const [progress, chosen] = [progressOf(optimizer, this.model), optimizer.choose(parameters)];
      if (chosen.length === 0)
        throw new TensorcError(`the model has no parameters for optim.${optimizer.name} to train`);
      const trained = chosen.map((name) => {
        const place = names.indexOf(name);
        const moments = optimizer.moments.map((moment) => {
          names.push(`optimizer/${at}/${moment}/${name}`);
          return tensors.push(momentOf(progress, `${moment}/${name}`, tensors[place])) - 1;
        });
        return [place, ...moments];
      });
      return { optimizer, progress, trained };
    });
    const modules = new Set<object>();
    weightsOf(this.model, (parts) => modules.add(parts));
    this.weights = weights;
    this.tensors = tensors;
    this.names = names;
    this.#modules = modules;
    this.#weightNames = new Set(names.slice(0, weights.length));
  }

  /** Compiles a function of its tensors, anew for each list of them. */
  compile<Result>(name: string, fn: OverBatches<Result>, options?: RecordOptions): OverBatches<Result> {
    const byNames = new WeakMap<readonly string[], OverBatches<Result>>();
    return (...args) => {
      const run = byNames.get(this.names) ?? overBatches(name, fn, options);
      byNames.set(this.names, run);
      return run(...args);
    };
  }

  get device(): Placement["device"] {
    return this.tensors[0].placement.device;
  }

  /** The first optimizer's, which stands for all. */
  get progress(): Progress {
    return this.optimizers[0].progress;
  }

  /** Each optimizer's learning rate and number of the next step. */
  numbers(): number[] {
    return this.optimizers.flatMap(({ optimizer, progress: { steps } }) => [optimizer.rateAt(steps), steps + 1]);
  }

  /** Within a trace: lets each optimizer in turn apply the gradients, which stand in the places of the weights. */
  descend(tensors: readonly Tensor[], gradients: Changes, numbers: readonly number[]): Changes {
    const changes: Changes = tensors.map(() => undefined);
    this.optimizers.forEach(({ optimizer, trained }, at) => {
      const clipped = optimizer.clipped(trained.map(([place]) => gradients[place] as Tensor));
      trained.forEach((places, parameter) => {
        const [p, ...moments] = places.map((place) => changes[place] ?? tensors[place]);
        const next = optimizer.rule(p, clipped[parameter], moments, numbers.slice(2 * at, 2 * at + 2));
        places.forEach((place, part) => (changes[place] = astype(next[part], p.dtype)));
      });
    });
    return changes;
  }

  /** The changes are used up. */
  apply(changes: Changes): void {
    changes.forEach((next, at) => next && overwrite(this.tensors[at], next));
  }

  countStep(): void {
    for (const { progress } of this.optimizers) progress.steps++;
  }
}

/** It starts over if the parameter has another type now. */
function momentOf({ moments }: Progress, name: string, parameter: Tensor): Tensor {
  const { dtype, shape, size, placement } = parameter;
  const known = moments.get(name);
  const moment =
    known && isSameType(known, parameter)
      ? known
      : upload({ dtype, shape, data: new dtypes[dtype].array(size) }, null, placement);
  const moved = moment.placement.device === placement.device ? moment : moment.to(placement.device.name);
  moments.set(name, moved);
  return moved;
}
