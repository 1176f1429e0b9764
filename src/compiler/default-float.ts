/** Follows the tensors that are `float32` by default into traces, and from one call to the next. */
import { isDType } from "../ir/dtype.js";
import { formatDiagnostic } from "../ir/error.js";
import type { Leaf } from "../runtime/calls/program.js";
import { type Defaulted, isDouble, isSingle } from "../runtime/tensors/default-float.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import type { Recording } from "./record/index.js";
import { MIXED_PRECISION, PRECISION_REMEDY } from "./record/precision.js";
import { currentTrace } from "./trace/trace.js";
import { TracedTensor } from "./trace/traced.js";

/** Whether an argument is, has or names a dtype with a fraction. Sparse matrices and options have one as a member. */
function givesFloat(argument: unknown): boolean {
  if (Array.isArray(argument)) return argument.some(givesFloat);
  const dtype = typeof argument === "object" ? (argument as { dtype?: unknown } | null)?.dtype : argument;
  return isDType(dtype) && (isSingle(dtype) || isDouble(dtype));
}

/** A result of the library took the default if nothing in the call could give it a dtype. */
export function noteDefaulted<Result>(args: readonly unknown[], result: Result): Result {
  if (result instanceof TracedTensor && isSingle(result.dtype) && !args.some(givesFloat))
    currentTrace().defaulted.set(result.value, undefined);
  return result;
}

/** What the result of a call is, as far as its arguments and its graph tell. */
export function defaultedResult({ precision }: Recording, leaves: readonly Leaf[]): Defaulted | undefined {
  let found = precision.result;
  for (const leaf of leaves) {
    if (typeof leaf === "number" || !isSingle(leaf.dtype)) continue;
    if (!leaf.defaulted) return undefined;
    found = "rounded";
  }
  return found;
}

/** The warning for a call of the library, outside any trace, in which such a tensor meets `float64`. */
export function mixedPrecisionIn(name: string, { graph }: Recording, leaves: readonly Leaf[]): string | undefined {
  const loses = (leaf: Leaf, place: number): boolean =>
    leaf instanceof Tensor && (graph.assigned?.includes(place) ? !!leaf.defaulted : leaf.defaulted === "rounded");
  if (!leaves.some(loses) || !leaves.some((leaf) => leaf instanceof Tensor && isDouble(leaf.dtype))) return undefined;
  return formatDiagnostic("warning", `${MIXED_PRECISION}, in ${name} ${callerPlace()}`, undefined, PRECISION_REMEDY);
}

/** The innermost frame of the stack that is in another folder than this code. */
function callerPlace(): string {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, "stackTraceLimit", 32);
  const places = new Error().stack?.match(/[^\s(@]*[/\\][^()\n]*:\d+:\d+/g) ?? [];
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  const folderOf = (place = ""): string => place.replace(/[^/\\]*$/, "");
  const place = places.find((one) => folderOf(one) !== folderOf(places[0]));
  return place ? `at ${place}` : "";
}
