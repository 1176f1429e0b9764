/** Records the nodes that make tensors. Every library function is written with these. */
import { type Combiner, type PlainCombiner, isPlain } from "../../ir/combiner.js";
import type { DType } from "../../ir/dtype.js";
import { type Expr, TRUE, hostVariable, variable } from "../../ir/expr.js";
import { type Axis, type Value, axesOver, indicesOf, newValue, sizesOf } from "../../ir/graph.js";
import { less } from "../../ir/ops/index.js";
import { productOf } from "../../ir/polynomial.js";
import { survivingSplit } from "../../ir/surviving-split.js";
import { checkRank } from "../../runtime/tensors/options.js";
import { check, message } from "./checks.js";
import { currentTrace, here } from "./trace.js";
import { TracedTensor } from "./traced.js";

/** A shape, or axes where the caller wants to name the indices itself. */
type Domain = readonly Expr[] | readonly Axis[];

const toAxes = (domain: Domain, letters?: string): readonly Axis[] =>
  domain.every((item) => "index" in item) ? domain : axesOver(domain as readonly Expr[], letters);

function outputOver(axes: readonly Axis[], body: Expr, fields: Partial<Value> = {}): Value {
  checkRank(axes.length);
  const { split = survivingSplit(axes, body), ...rest } = fields;
  return newValue({ dtype: body.type as DType, shape: sizesOf(axes), split, ...rest });
}

/**
 * The tensor whose element at `indices` is `element(indices)`, an expression of a dtype.
 * Its split is inherited from what it reads, unless one is given.
 */
export function compute(domain: Domain, element: (indices: Expr[]) => Expr, split?: number | null): TracedTensor {
  const axes = toAxes(domain);
  const result = element(indicesOf(axes));
  const output = outputOver(axes, result, { split, limit: result.kind === "read" ? result.source.limit : undefined });
  currentTrace().emit({
    kind: "compute",
    axes,
    reduced: [],
    folds: [],
    results: [result],
    outputs: [output],
    positions: here(),
  });
  return new TracedTensor(output);
}

/** The tensor whose element at `indices` is `term(indices, folded)`, combined over every `folded` in `over`. */
export function reduce(
  combiner: Combiner,
  domain: Domain,
  over: Domain,
  term: (indices: Expr[], folded: Expr[]) => Expr,
): TracedTensor {
  const [axes, reduced] = [toAxes(domain), toAxes(over, "rstuvw")];
  const body = term(indicesOf(axes), indicesOf(reduced));
  const total = variable(combiner, isPlain(combiner) ? body.type : "int64");
  const limit = isPlain(combiner) ? undefined : productOf(sizesOf(reduced));
  const output = outputOver(axes, body, { dtype: total.type as DType, limit });
  const folds = [{ combiner, term: body, total }];
  currentTrace().emit({
    kind: "compute",
    axes,
    reduced,
    folds,
    results: [total],
    outputs: [output],
    positions: here(),
  });
  return new TracedTensor(output);
}

/** Requires something to fold over, for the combiners that have no answer otherwise. */
export function checkNotEmpty(caller: string, sizes: readonly Expr[]): void {
  check(
    less(0, productOf(sizes)),
    message`${caller} has no result for no elements, but the axes that it reduces are empty: ${sizes}`,
  );
}

export function scan(
  combiner: PlainCombiner,
  shape: readonly Expr[],
  along: number,
  term: (indices: Expr[]) => Expr,
): TracedTensor {
  const axes = axesOver(shape);
  const body = term(indicesOf(axes));
  const output = outputOver(axes, body);
  currentTrace().emit({ kind: "scan", axes, along, combiner, term: body, outputs: [output], positions: here() });
  return new TracedTensor(output);
}

export interface Update {
  readonly subscripts: readonly Expr[];
  readonly term: Expr;
  /** It must be false wherever the subscripts are out of bounds. */
  readonly guard?: Expr;
}

/** `target`, with `update(indices)` combined into it for each point of `over`. */
export function scatter(
  combiner: PlainCombiner | "replace",
  target: TracedTensor,
  over: readonly Expr[],
  update: (indices: Expr[]) => Update,
  mayRepeat = false,
): TracedTensor {
  const [targetAxes, axes] = [axesOver(target.sizes, "pq"), axesOver(over)];
  const initial = target.element(indicesOf(targetAxes));
  const { subscripts, term, guard = TRUE } = update(indicesOf(axes));
  const outputs = [outputOver(targetAxes, initial)] as const;
  currentTrace().emit({
    kind: "scatter",
    targetAxes,
    initial,
    axes,
    subscripts,
    guard,
    combiner,
    term,
    mayRepeat: mayRepeat || undefined,
    outputs,
    positions: here(),
  });
  return new TracedTensor(outputs[0]);
}

function emitReshape(
  input: TracedTensor,
  shape: readonly Expr[],
  split: number | null,
  keepsShape: boolean,
): TracedTensor {
  checkRank(shape.length);
  const output = newValue({ dtype: input.dtype, shape, split, limit: input.value.limit });
  currentTrace().emit({ kind: "reshape", input: input.value, keepsShape, outputs: [output], positions: here() });
  return new TracedTensor(output);
}

/** The same elements under a shape that the caller has checked to hold as many. */
export function reshaped(input: TracedTensor, shape: readonly Expr[]): TracedTensor {
  const split = input.split === null || shape.length === 0 ? null : Math.min(input.split, shape.length - 1);
  return emitReshape(input, shape, split, false);
}

/** `input` under the shape and split of `like`, whose sizes the caller knows to be equal, however they are spelled. */
export function respelled(input: TracedTensor, like: TracedTensor): TracedTensor {
  const isAlike = input.split === like.split && input.sizes.every((size, axis) => size === like.sizes[axis]);
  return isAlike ? input : emitReshape(input, like.sizes, like.split, true);
}

export function withSplit(input: TracedTensor, split: number | null): TracedTensor {
  return input.split === split ? input : emitReshape(input, input.sizes, split, true);
}

/** Calls one of the runtime's `effects` at this point of the program. */
export function effect(name: string, args: readonly Expr[], resultTypes: readonly Expr["type"][]): Expr[] {
  const outputs = resultTypes.map((type) => hostVariable(name, type));
  currentTrace().emit({ kind: "effect", name, args, outputs, positions: here() });
  return outputs;
}
