/** A model together with its optimizers: all the tensors that a step reads and replaces. */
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

export class Learner {
  readonly weights: readonly Weight[];
  /** The weights' tensors, and then the optimizers' moments. Each is updated in place. */
  readonly tensors: Tensor[];
  readonly names: string[];
  readonly optimizers: readonly { optimizer: Optimizer; progress: Progress; trained: readonly Places[] }[];

  constructor(
    readonly model: Module,
    given: unknown,
  ) {
    const optimizers: readonly unknown[] = Array.isArray(given) && given.length > 0 ? given : [given];
    this.weights = weightsOf(model);
    this.tensors = this.weights.map(({ tensor }) => tensor);
    this.names = this.weights.map(({ name }) => name);
    const split = this.weights.find(({ tensor }) => tensor.split !== null);
    if (split) throw new TensorcError(`${split.name} is split, but each rank must have all of a model`);
    const parameters = this.weights.filter(({ isTrained }) => isTrained).map(({ name }) => name);
    this.optimizers = optimizers.map((one, at) => {
      requireThat(one instanceof Optimizer, "the optimizer", "one such as optim.adam(), or a list of them", one);
      const optimizer = one as Optimizer;
      const [progress, chosen] = [progressOf(optimizer, model), optimizer.choose(parameters)];
      if (chosen.length === 0)
        throw new TensorcError(`the model has no parameters for optim.${optimizer.name} to train`);
      const trained = chosen.map((name) => {
        const place = this.names.indexOf(name);
        const moments = optimizer.moments.map((moment) => {
          this.names.push(`optimizer/${at}/${moment}/${name}`);
          return this.tensors.push(momentOf(progress, `${moment}/${name}`, this.tensors[place])) - 1;
        });
        return [place, ...moments];
      });
      return { optimizer, progress, trained };
    });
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

function momentOf({ moments }: Progress, name: string, { dtype, shape, size, placement }: Tensor): Tensor {
  const known = moments.get(name);
  const moment = known ?? upload({ dtype, shape, data: new dtypes[dtype].array(size) }, null, placement);
  const moved = moment.placement.device === placement.device ? moment : moment.to(placement.device.name);
  moments.set(name, moved);
  return moved;
}
