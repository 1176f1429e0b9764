/** A block of the backward pass while it is being written. */
import type { PlainCombiner } from "../../combiner.js";
import type { DType } from "../../dtype.js";
import { type SourcePosition, TensorcError } from "../../error.js";
import { type Expr, constant, hostVariable, read, variable } from "../../expr.js";
import {
  type Axis,
  type Block,
  type Definition,
  type Node,
  type Operand,
  type Reshape,
  type Scatter,
  type Value,
  axesOver,
  elementwise,
  indicesOf,
  isValue,
  newValue,
  sizesOf,
} from "../../graph.js";
import { equal } from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { type Rewrite, substitute } from "../../traverse.js";
import { sameSizes } from "../simplify.js";

export type Updates = Pick<Scatter, "axes" | "subscripts" | "guard" | "term">;

/** A new tensor of the same dtype, shape and split, to hold a derivative by this one. */
export const adjointLike = ({ name, dtype, shape, split }: Value): Value =>
  newValue({ name: name && `d_${name}`, dtype, shape, split });

/** A new tensor or host number that could stand for this one. */
export function definitionLike(like: Operand): Definition {
  if (isValue(like)) return newValue({ ...like, limit: undefined });
  return hostVariable(like.kind === "variable" ? like.name : "", like.type);
}

type Side = (branch: Writer) => readonly Operand[];

interface Turn {
  readonly condition: Expr;
  readonly results: readonly Operand[];
}

export class Writer {
  readonly nodes: Node[] = [];

  constructor(
    /** Gives sizes that are known to be equal one spelling. */
    readonly resolve: Rewrite,
    /** Where the node that is being differentiated was written. */
    public positions: readonly SourcePosition[] = [],
  ) {}

  /** For the backward pass of `forward`, it also knows the sizes that the checks there show to be equal. */
  inner(forward?: Block): Writer {
    let { resolve } = this;
    for (const node of forward?.nodes ?? []) {
      if (node.kind !== "check" || node.witness || !isOp(node.condition, equal)) continue;
      const [kept, dropped] = node.condition.args.map(resolve);
      if (dropped.type !== "index" || dropped.kind === "constant") continue;
      const known = resolve;
      resolve = (expr) => substitute(known(expr), dropped, kept);
    }
    return new Writer(resolve, this.positions);
  }

  /** Writes the block's nodes, and gives its results. */
  inline({ nodes, results }: Block): readonly Operand[] {
    for (const node of nodes) this.nodes.push(node);
    return results;
  }

  /** The results of whichever side `condition` picks. They have the sizes of the first side's, which must be known here. */
  choose(condition: Expr, ...sides: [Side, Side]): readonly Operand[] {
    if (condition.kind === "constant") return sides[condition.value ? 0 : 1](this);
    const [whenTrue, whenFalse] = sides.map((side): Block => {
      const branch = this.inner();
      return { results: side(branch), nodes: branch.nodes };
    });
    const outputs = whenTrue.results.map(definitionLike);
    this.nodes.push({ kind: "if", condition, branches: [whenTrue, whenFalse], outputs, positions: this.positions });
    return outputs;
  }

  hostLoop(initial: readonly Operand[], turn: (body: Writer, state: Definition[]) => Turn): Definition[] {
    const body = this.inner();
    const [state, outputs] = [initial.map(definitionLike), initial.map(definitionLike)];
    const { condition, results } = turn(body, state);
    const { positions } = this;
    this.nodes.push({
      kind: "loop",
      initial,
      state,
      condition,
      body: { nodes: body.nodes, results },
      outputs,
      positions,
      staysOnHost: true,
    });
    return outputs;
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

  /** Defines `output`, element by element. */
  fill(output: Value, element: (indices: Expr[]) => Expr): Value {
    const axes = axesOver(output.shape);
    this.nodes.push(elementwise(output, axes, element(indicesOf(axes)), this));
    return output;
  }

  zeros(fields: Value): Value {
    return this.fill(newValue(fields), () => constant(0, fields.dtype));
  }

  zerosLike(like: Value): Value {
    return this.zeros(adjointLike(like));
  }

  scan(combiner: PlainCombiner, axes: readonly Axis[], along: number, term: Expr, like?: Value): Value {
    const output = outputOver(axes, term, like);
    this.nodes.push({ kind: "scan", axes, along, combiner, term, outputs: [output], positions: this.positions });
    return output;
  }

  /** A derivative by `like`: the updates, combined into `start` or else into zeros. */
  scatter(combiner: Scatter["combiner"], like: Value, updates: Updates, start?: Value): Value {
    return this.update(combiner, start, updates, adjointLike(like));
  }

  /** Defines `output` in the same way. */
  update(combiner: Scatter["combiner"], start: Value | undefined, updates: Updates, output: Value): Value {
    const targetAxes = axesOver(output.shape, "pq");
    const initial = start ? read(start, indicesOf(targetAxes)) : constant(0, output.dtype);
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
