// Brackets on a tensor. Rewritten code keeps what stands between them as values, since it may be for an array instead.
import { Tensor } from "../../runtime/tensors/tensor.js";
import { readElements, writeElements } from "../subscripts/access.js";
import { type Brackets, subscriptsInText, wholeFrom } from "../subscripts/subscript.js";
import { Target } from "../subscripts/target.js";
import { fail, fromExpr, isTracing, op, traced, wholeNumber } from "../trace/index.js";
import { calledAt } from "./calls.js";
import { snapshotOf } from "./elements.js";
import { binary } from "./operators.js";
import type { Site } from "./positions.js";
import { text } from "./region.js";
import { isAbsent, isTensor, numberIn } from "./values.js";

class Template {
  constructor(
    readonly pieces: readonly string[],
    readonly sites: readonly Site[],
    readonly holes: readonly unknown[],
  ) {}
}

class Several {
  constructor(readonly keys: readonly unknown[]) {}
}

/** A template between brackets. */
export const template = (pieces: readonly string[], sites: readonly Site[], ...holes: unknown[]): unknown =>
  new Template(pieces, sites, holes);

/** `a, b` between brackets. */
export const several = (...keys: unknown[]): unknown => new Several(keys);

/** What a key is to JavaScript, and so to anything but a tensor. */
export function plainKey(at: Site, key: unknown): unknown {
  if (key instanceof Several) return plainKey(at, key.keys.at(-1));
  if (!(key instanceof Template))
    return isTensor(key) ? calledAt(at, () => numberIn(key, "the index of an array")) : key;
  const { pieces, sites, holes } = key;
  return pieces.reduce((start, piece, at) => `${start}${text(sites[at - 1], holes[at - 1]) as string}${piece}`);
}

/** The arguments of a function that is named `slice` or `set`, with each template as subscripts or else as text. */
export function withTemplatesRead(at: Site, args: unknown[], asSubscripts: boolean): unknown[] {
  if (!args.some((arg) => arg instanceof Template)) return args;
  return args.flatMap((arg): readonly unknown[] =>
    !(arg instanceof Template) ? [arg] : asSubscripts ? bracketsOf(arg) : [plainKey(at, arg)],
  );
}

/** Whether `tensor[key]` is one of its members, such as `x["shape"]`. */
export const namesMember = (key: unknown): boolean =>
  typeof key === "symbol" ||
  (typeof key === "string" && (key in Tensor.prototype || ["dtype", "shape", "split"].includes(key)));

function bracketsOf(key: unknown): Brackets {
  if (key instanceof Several) return key.keys.flatMap(bracketsOf);
  if (typeof key === "string") return subscriptsInText([key]);
  if (key instanceof Template)
    return subscriptsInText(key.pieces, (hole, isNegated) => holeValue(key, hole, isNegated));
  if (Array.isArray(key)) fail("an array cannot be a subscript", 'Use a tensor of indices, or a range such as "1:3".');
  if (key === null) fail("null cannot be a subscript", 'A whole axis is ":", and a new one "None".');
  return [wholeFrom(key)];
}

function holeValue({ sites, holes }: Template, hole: number, isNegated: boolean): unknown {
  const value = holes[hole];
  return calledAt(sites[hole], () => {
    if (typeof value === "string") fail("the hole of a subscript holds a number or a tensor, never text");
    if (!isNegated || isAbsent(value)) return value;
    const whole = wholeFrom(value, "what follows a minus sign");
    return isTracing() ? fromExpr(op.neg(wholeNumber(whole, "an index"))) : -(numberIn(whole, "an index") as number);
  });
}

/** `x[first][second]…`, before it is known whether that is read or assigned. */
export class Subscripted {
  #target: Target | undefined;

  private constructor(
    private readonly at: Site,
    private readonly tensor: Tensor,
    private readonly chain: readonly Brackets[],
  ) {}

  static of(at: Site, object: Tensor | Subscripted, key: unknown): Subscripted {
    const brackets = calledAt(at, () => bracketsOf(key));
    return object instanceof Subscripted
      ? new Subscripted(at, object.tensor, [...object.chain, brackets])
      : new Subscripted(at, object, [brackets]);
  }

  get #traced(): Target {
    return (this.#target ??= new Target(traced(this.tensor), this.chain));
  }

  peek(): unknown {
    return calledAt(this.at, () => (isTracing() ? this.#traced.read() : readElements(this.tensor, this.chain)));
  }

  get value(): unknown {
    return this.peek();
  }

  set value(value: unknown) {
    calledAt(this.at, () => (isTracing() ? this.#traced.assign(value) : writeElements(this.tensor, value, this.chain)));
  }

  /** Reads the elements now, and gives the function that assigns `elements operator right`. */
  update(at: Site, operator: string): (right: unknown) => unknown {
    if (!isTracing()) {
      const left = this.value;
      return (right) => (this.value = binary(at, left, operator, right));
    }
    const old = snapshotOf(this.#traced.tensor);
    return (right) => calledAt(at, () => this.#traced.update(old, right, (left) => binary(at, left, operator, right)));
  }
}
