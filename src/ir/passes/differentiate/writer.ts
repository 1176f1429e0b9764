/** A block of the backward pass while it is being written. */
import type { PlainCombiner } from "../../combiner.js";
import type { DType } from "../../dtype.js";
import { type SourcePosition, TensorcError } from "../../error.js";
import { type Expr, constant, read, variable } from "../../expr.js";
import {
  type Axis,
  type Node,
  type Reshape,
  type Scatter,
  type Value,
  axesOver,
  indicesOf,
  newValue,
  sizesOf,
} from "../../graph.js";
import type { Rewrite } from "../../traverse.js";
import { sameSizes } from "../simplify.js";

export type Updates = Pick<Scatter, "axes" | "subscripts" | "guard" | "term">;

/** A new tensor of the same dtype, shape and split, to hold a derivative by this one. */
export const adjointLike = ({ name, dtype, shape, split }: Value): Value =>
  newValue({ name: name && `d_${name}`, dtype, shape, split });

export class Writer {
  readonly nodes: Node[] = [];

  constructor(
    /** Gives sizes that are known to be equal one spelling. */
    readonly resolve: Rewrite,
    /** Where the node that is being differentiated was written. */
    public positions: readonly SourcePosition[] = [],
  ) {}

  inner(): Writer {
    return new Writer(this.resolve, this.positions);
  }

  refuse(what: string, hint = "If it is meant to count as a constant, wrap its operand in stopGradient."): never {
    throw new TensorcError(`grad cannot differentiate ${what}`, this.positions.at(0), hint);
  }

  /** `term` at each point of `axes`, folded over `reduced`. */
  fold(combiner: PlainCombiner, axes: readonly Axis[], reduced: readonly Axis[], term: Expr, like?: Value): Value {
    const output = outputOver(axes, term, like);
    const folds = reduced.length > 0 ? [{ combiner, term, total: variable(combiner, term.type) }] : [];
    const results = [folds.at(0)?.total ?? term];
    this.nodes.push({ kind: "compute", axes, reduced, folds, results, outputs: [output], positions: this.positions });
    return output;
  }

  /** A tensor of the shape and split of `like`, element by element. */
  map(like: Value, element: (indices: Expr[]) => Expr): Value {
    const axes = axesOver(like.shape);
    return this.fold("sum", axes, [], element(indicesOf(axes)), like);
  }

  zerosLike(like: Value): Value {
    return this.map(like, () => constant(0, like.dtype));
  }

  scan(combiner: PlainCombiner, axes: readonly Axis[], along: number, term: Expr, like?: Value): Value {
    const output = outputOver(axes, term, like);
    this.nodes.push({ kind: "scan", axes, along, combiner, term, outputs: [output], positions: this.positions });
    return output;
  }

  /** Combines the updates into `start`, or else into zeros. */
  scatter(combiner: Scatter["combiner"], like: Value, updates: Updates, start?: Value): Value {
    const [targetAxes, output] = [axesOver(like.shape, "pq"), adjointLike(like)];
    const initial = start ? read(start, indicesOf(targetAxes)) : constant(0, like.dtype);
    const { positions } = this;
    this.nodes.push({ kind: "scatter", targetAxes, initial, ...updates, combiner, outputs: [output], positions });
    return output;
  }

  reshape(input: Value, output: Value, how: Pick<Reshape, "keepsShape" | "crossing">): Value {
    this.nodes.push({ kind: "reshape", input, ...how, outputs: [output], positions: this.positions });
    return output;
  }

  /** The same tensor, with its sizes spelled as those of `like`. */
  respell(input: Value, like: Value): Value {
    if (sameSizes(input.shape, like.shape)) return input;
    return this.reshape(input, newValue({ ...input, shape: like.shape }), { keepsShape: true });
  }
}

function outputOver(axes: readonly Axis[], term: Expr, like?: Value): Value {
  return newValue({ ...(like && adjointLike(like)), dtype: term.type as DType, shape: sizesOf(axes) });
}
