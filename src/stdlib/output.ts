/** The options `out` and `where`, which say where a function's result goes. */
import { type LibraryEntry, libraryFunction } from "../compiler/compiled.js";
import type { AnyFunction } from "../compiler/record/index.js";
import {
  type Expr,
  type TracedTensor,
  asTensor,
  broadcastElement,
  broadcastShapes,
  cast,
  compute,
  fail,
  isTracing,
  message,
  op,
  sameSize,
  traced,
} from "../compiler/trace/index.js";
import { isComplex } from "../ir/dtype.js";
import { describe } from "../runtime/arrays/format.js";
import { isPlainObject } from "../runtime/tensors/options.js";
import { Tensor } from "../runtime/tensors/tensor.js";

export interface OutOptions<Out = Tensor> {
  /** Takes the result, converted to its own dtype, and is returned. Not inside a compiled function. */
  readonly out?: Out | null;
}

export interface ElementwiseOptions<Out = Tensor> extends OutOptions<Out> {
  /** Where it is false, the result is the old value of `out`, or else 0. */
  readonly where?: Tensor | boolean;
}

/** For a function with two results. */
export type OutPair = readonly [Tensor | null, Tensor | null];

export interface WritingEntry extends LibraryEntry {
  /** It takes `where` too, and its result broadcasts to `out`. */
  readonly isElementwise?: boolean;
  /** It has two results, and `out` is a pair. */
  readonly givesPair?: boolean;
}

function requireShape({ name, isElementwise }: WritingEntry, shape: readonly Expr[], out: TracedTensor): void {
  const text = message`the result of ${name} has shape ${shape}, but out has shape ${out.sizes}`;
  const filled = isElementwise ? broadcastShapes([shape, out.sizes], text) : shape;
  if (filled.length !== out.ndim) fail(`the result of ${name} has rank ${shape.length}, but out has rank ${out.ndim}`);
  filled.forEach((size, axis) => sameSize(size, out.sizes[axis], text));
}

/** Moving a split tensor into another layout is communication, which the user should ask for. */
function requireSplit(what: string, source: TracedTensor, out: TracedTensor): void {
  const split = source.split === null ? out.split : source.split + out.ndim - source.ndim;
  if (split === out.split) return;
  fail(`${what} is split on axis ${split}, but out has split ${out.split}`, "Make them agree with resplit.");
}

function deliver(entry: WritingEntry, result: TracedTensor, given: unknown, where: unknown = true): TracedTensor {
  const { name } = entry;
  const out = given === undefined || given === null ? undefined : traced(given, `the out of ${name}`);
  if (!out && where === true) return result;
  const mask = asTensor(where, name);
  if (mask.dtype !== "bool") fail(`the where of ${name} must be bool, but it is ${mask.dtype}`);
  const text = message`the where of ${name} has shape ${mask.sizes}, which does not broadcast with ${result.sizes}`;
  const common = broadcastShapes([result.sizes, mask.sizes], text);
  if (out) {
    requireShape(entry, common, out);
    requireSplit(`the result of ${name}`, result, out);
    requireSplit(`the where of ${name}`, mask, out);
    if (isComplex(result.dtype) && !isComplex(out.dtype)) {
      fail(`the result of ${name} is ${result.dtype}, which an out of ${out.dtype} cannot hold`);
    }
  }
  const { sizes, dtype } = out ?? { sizes: common, dtype: result.dtype };
  const element = (at: Expr[]): Expr => {
    const fresh = cast(broadcastElement(result, at, sizes), dtype);
    return where === true ? fresh : op.select(broadcastElement(mask, at, sizes), fresh, out?.element(at) ?? 0);
  };
  return compute(sizes, element, out ? out.split : ((result.ndim === sizes.length ? result.split : null) ?? undefined));
}

function pairOf(name: string, out: unknown): readonly unknown[] {
  if (out === undefined || out === null) return [];
  if (!Array.isArray(out) || out.length !== 2) {
    fail(`${name} has two results, so its out must be a pair, but it is ${describe(out)}`);
  }
  if (out[0] && out[0] === out[1]) fail(`${name} cannot write both of its results to one tensor`);
  return out;
}

function moveInto(out: unknown, result: Tensor): Tensor {
  if (!(out instanceof Tensor)) return result;
  out.adopt(result);
  result.dispose();
  return out;
}

/** A function of the library that also takes `out`. `define` need not know. */
export function writingFunction<F extends AnyFunction>(entry: WritingEntry, define: AnyFunction): F {
  const { name, givesPair } = entry;
  const options = [...(entry.options ?? []), "out", ...(entry.isElementwise ? ["where"] : [])];
  const run = libraryFunction<(...args: unknown[]) => unknown>({ ...entry, options }, (...args: never[]) => {
    const { out, where } = args[args.length - 1] as ElementwiseOptions<unknown>;
    if (!givesPair) return deliver(entry, define(...args) as TracedTensor, out, where);
    const outs = pairOf(name, out);
    return (define(...args) as TracedTensor[]).map((result, at) => deliver(entry, result, outs[at], where));
  });
  const call = (...args: unknown[]): unknown => {
    const last = args[args.length - 1];
    const out = isPlainObject(last) ? last.out : undefined;
    if (out === undefined || out === null) return run(...args);
    if (isTracing()) fail(`${name} cannot take out inside a compiled function`, "Assign its result to a variable.");
    const results = run(...args);
    if (!Array.isArray(out)) return moveInto(out, results as Tensor);
    return (results as Tensor[]).map((result, at) => moveInto(out[at], result));
  };
  return Object.defineProperty(call, "name", { value: name }) as unknown as F;
}
