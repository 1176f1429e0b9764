/** Reads the options that every function that creates a tensor shares. */
import { type DType, dtypeNames, isDType } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { describe } from "../arrays/format.js";
import type { TargetName } from "../devices/device.js";
import type { Communicator } from "../ranks/world.js";

const MAX_NDIM = 16;

export interface CreationOptions<D extends DType = DType> {
  readonly dtype?: D;
  /** The axis to spread over the ranks. By default each rank holds the whole. */
  readonly split?: number | null;
  readonly device?: TargetName;
  readonly comm?: Communicator;
}

export const creationOptions: readonly string[] = ["dtype", "split", "device", "comm"];

export const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" &&
  value !== null &&
  [Object.prototype, null].includes(Object.getPrototypeOf(value) as null);

/** What NumPy, PyTorch and their kin call our options, apart from case and underscores. */
const OTHER_SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  axis: ["dim", "dims", "axes"],
  keepdims: ["keepdim"],
  ddof: ["correction", "unbiased"],
  dtype: ["type"],
  shape: ["size"],
  size: ["shape"],
  value: ["constantvalues", "fillvalue"],
  stride: ["strides"],
  bias: ["usebias"],
  lr: ["learningrate"],
  eps: ["epsilon"],
  delimiter: ["sep", "separator"],
  columns: ["usecols"],
};

/** The one of the `known` options that `key` is another spelling of. */
function meantBy(key: string, known: readonly string[]): string | undefined {
  const plain = key.replaceAll("_", "").toLowerCase();
  return known.find((name) => name.toLowerCase() === plain || OTHER_SPELLINGS[name]?.includes(plain));
}

/** Refuses an options object with a key that is not `known`, as a misspelt one would otherwise be ignored. */
export function checkOptions(caller: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  if (!isPlainObject(options)) {
    const wanted = known.length > 0 ? `an options object, with any of ${known.join(", ")},` : "nothing";
    throw new TensorcError(`${caller} takes ${wanted} after its operands, but was given ${describe(options)}`);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    const offered = known.length > 0 ? `its options are ${known.join(", ")}` : "it has none";
    const meant = meantBy(key, known);
    throw new TensorcError(
      `${caller} has no option "${key}"; ${offered}`,
      undefined,
      meant && `Did you mean ${meant}?`,
    );
  }
}

/** Makes `fn` refuse an options object after its parameters. Other extra arguments pass, as `list.map(fn)` gives some. */
export function withoutOptions<F extends (...args: never[]) => unknown>(caller: string, fn: F): F {
  const call = (...args: never[]): unknown => {
    checkOptions(caller, args.slice(fn.length).find(isPlainObject), []);
    return fn(...args);
  };
  return Object.defineProperty(call, "name", { value: caller }) as F;
}

export function checkDType(dtype: unknown): DType {
  if (isDType(dtype)) return dtype;
  throw new TensorcError(`there is no dtype ${describe(dtype)}; the dtypes are ${dtypeNames.join(", ")}`);
}

export function checkRank(rank: number): void {
  if (rank > MAX_NDIM) throw new TensorcError(`a tensor may have at most ${MAX_NDIM} axes, but this has ${rank}`);
}

/** An axis counted from the front. `what` names the argument. */
export function checkAxis(axis: unknown, rank: number, what = "axis"): number {
  if (typeof axis !== "number" || !Number.isInteger(axis)) {
    throw new TensorcError(`${what} must be a whole number, but it is ${describe(axis)}`);
  }
  if (axis < -rank || axis >= rank) {
    throw new TensorcError(`${what} ${axis} is out of range for a tensor with ${rank} ${rank === 1 ? "axis" : "axes"}`);
  }
  return axis < 0 ? axis + rank : axis;
}

export const checkSplit = (split: unknown, rank: number): number | null =>
  split === undefined || split === null ? null : checkAxis(split, rank, "split");
