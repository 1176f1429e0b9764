/** The one form to which brackets, `slice` and `set` bring their subscripts. Its numbers may be run-time ones. */
import { describe } from "../../runtime/arrays/format.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { TracedNumber, fail } from "../trace/index.js";
import { type Term, parseSubscripts } from "./syntax.js";

/** A whole number, or an integer tensor without axes. */
export type Whole = number | TracedNumber | Tensor;

/** Null leaves an end open. */
export type Range = readonly (Whole | null)[];

/** A tensor with axes is a mask or holds indices. */
export type Subscript = Whole | Range | "..." | "None";

/** What stands between one pair of brackets. */
export type Brackets = readonly Subscript[];

export const isRange = (subscript: Subscript): subscript is Range => Array.isArray(subscript);

export function wholeFrom(value: unknown, what = "an index"): Whole {
  if (value instanceof Tensor || value instanceof TracedNumber) return value;
  const number = typeof value === "bigint" ? Number(value) : value;
  if (Number.isSafeInteger(number)) return (number as number) + 0;
  return fail(`${what} must be a whole number, but it is ${describe(value)}`);
}

const boundFrom = (value: unknown): Whole | null =>
  value === null || value === undefined ? null : wholeFrom(value, "a bound of a range");

/** `fill` gives the value in each hole of a template. */
export function subscriptsInText(
  pieces: readonly string[],
  fill: (hole: number, isNegated: boolean) => unknown = () => undefined,
): Subscript[] {
  const valueOf = (term: Term): unknown =>
    typeof term === "object" && term !== null ? fill(term.hole, term.isNegated) : term;
  return parseSubscripts(pieces).map((written) => {
    if (written.kind === "ellipsis") return "...";
    if (written.kind === "range") return written.terms.map(valueOf).map(boundFrom);
    return written.term === null ? "None" : wholeFrom(valueOf(written.term));
  });
}

/** The functions that are given a template as subscripts, and not as text. */
export const takesSubscripts = new WeakSet<object>();

/** The subscripts that `slice` or `set` was given. */
export function subscriptsInSpecs(specs: readonly unknown[]): Subscript[] {
  return specs.flatMap((spec): Subscript[] => {
    if (typeof spec === "string") return subscriptsInText([spec]);
    if (spec === null || spec === undefined) return [[]];
    if (!Array.isArray(spec)) return [wholeFrom(spec)];
    if (spec.length > 3) fail(`a range is [start, stop, step], but this has ${spec.length} parts`);
    return [Array.from(spec, boundFrom)];
  });
}
