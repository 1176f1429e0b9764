// `Math` and the other built-in functions of numbers, on tensors without axes.
import { isComplex, isInexact } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { type ScalarOp, cast, elementwiseOps, fromExpr, isTracing, op, readBack, traced } from "../trace/index.js";
import { mathOps } from "./math-ops.js";
import { onTensors } from "./operators.js";
import type { Site } from "./positions.js";
import { describe, isTensor, numberIn } from "./values.js";

/** The library's names, where they are not JavaScript's. */
const LIBRARY_NAMES: Readonly<Record<string, string>> = { min: "minimum", max: "maximum" };

/** These give a whole number, which may be an index or a size. */
const ROUNDINGS: readonly unknown[] = [Math.floor, Math.ceil, Math.round, Math.trunc];

function opFor(fn: { readonly name: string }, [first]: readonly unknown[]): ScalarOp | undefined {
  // A fraction that was read back would have no derivative.
  if (fn === Number && isTensor(first) && isInexact(first.dtype)) return elementwiseOps.get("pos");
  if (Reflect.get(Math, fn.name) !== fn || ROUNDINGS.includes(fn)) return undefined;
  return elementwiseOps.get(LIBRARY_NAMES[fn.name] ?? fn.name) ?? mathOps.get(fn.name);
}

/** The result is a tensor, unless it is a whole number or a boolean: for those the elements go to `onNumbers`. */
export function mathOnTensors(
  at: Site,
  fn: { readonly name: string },
  args: readonly unknown[],
  onNumbers: (numbers: unknown[]) => unknown,
): unknown {
  const misfit = args.find((arg) => isTensor(arg) && (arg.ndim > 0 || isComplex(arg.dtype)));
  if (misfit) {
    const reason = `JavaScript's ${fn.name} works on numbers and on real tensors without axes, not on ${describe(misfit)}`;
    throw new TensorcError(reason, at, "Use a function of tensorc.");
  }
  const scalarOp = opFor(fn, args);
  if (!scalarOp) return onNumbers(args.map(elementOf));
  const apply = (...operands: unknown[]): unknown => onTensors(at, fn.name, scalarOp, operands);
  if (scalarOp.arity === 1) return apply(args[0]);
  if (scalarOp !== op.minimum && scalarOp !== op.maximum && scalarOp !== op.hypot) return apply(args[0], args[1]);
  // A tensor goes first, so that the numbers take its dtype.
  const first = args.findIndex(isTensor);
  const others = args.length > 1 ? args.toSpliced(first, 1) : [scalarOp === op.hypot ? 0 : args[first]];
  return others.reduce((result, other) => apply(result, other), args[first]);
}

function elementOf(value: unknown): unknown {
  if (!isTensor(value)) return value;
  if (!isTracing()) return Number(value.itemSync());
  if (value.dtype !== "bool" && !isInexact(value.dtype)) return numberIn(value, "the operand");
  return fromExpr(cast(readBack(traced(value)), value.dtype === "bool" ? "index" : "float64"));
}
