/** Tells which compilations can serve a call: by a key that spells out its arguments, or quickly by a guard. */
import { describe } from "../runtime/arrays/format.js";
import type { Leaf } from "../runtime/calls/program.js";
import type { ArgumentVisitor } from "../runtime/calls/signature.js";
import type { TensorType } from "../runtime/calls/tensor-type.js";
import { defaultFloat } from "../runtime/tensors/default-float.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import type { RecordOptions } from "./record/index.js";
import { fail } from "./trace/trace.js";
import { TracedTensor } from "./trace/traced.js";

export interface Arguments {
  readonly leaves: readonly Leaf[];
  readonly containers: readonly object[];
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** Gathers the leaves of the arguments, and a key that says all that a compilation may depend on. */
export class CallKey implements ArgumentVisitor {
  key: string = defaultFloat();
  readonly leaves: Leaf[] = [];
  readonly containers: object[] = [];

  constructor(private readonly isConstant: RecordOptions["isConstant"]) {}

  tensor(tensor: Tensor, type: TensorType): void {
    if (tensor instanceof TracedTensor)
      fail("a tensor of a compiled function was used after that function had been compiled");
    // One bit an axis, under a leading one: whether it is an open size of 1, which broadcasts.
    let ones = 1;
    for (let axis = 0; axis < tensor.shape.length; axis++) {
      ones = 2 * ones + (tensor.shape[axis] === 1 && (type.shape?.[axis] ?? null) === null ? 1 : 0);
    }
    this.key += `${tensor.dtype}:${ones}:${tensor.split},`;
    this.leaves.push(tensor);
  }

  wholeTensor(tensor: Tensor): void {
    this.tensor(tensor, { kind: "tensor" });
  }

  container(given: object): void {
    this.containers.push(given);
  }

  number(value: number, isWhole: boolean, path: string): void {
    if (this.isConstant?.(value, path)) return this.constant(value);
    this.key += isWhole ? "int," : "number,";
    this.leaves.push(value);
  }

  constant(value: unknown): void {
    if (typeof value === "function" || (typeof value === "object" && value !== null)) {
      if (!identities.has(value)) identities.set(value, identityCount++);
      this.key += `#${identities.get(value)},`;
    } else {
      this.key += `${typeof value === "string" ? JSON.stringify(value) : Object.is(value, -0) ? "-0" : describe(value)},`;
    }
  }

  structure(token: string): void {
    this.key += token;
  }
}

/** What a function of the library gets if it is given none. */
export const NO_OPTIONS: Readonly<Record<string, unknown>> = Object.freeze({});

type Expected =
  | ({ readonly kind: "tensor" } & Pick<Tensor, "dtype" | "shape" | "split">)
  | { readonly kind: "number"; readonly isWhole: boolean; readonly only: number | undefined }
  | { readonly kind: "constant"; readonly value: unknown };

const isWhole = (value: number): boolean => Number.isSafeInteger(value) && !Object.is(value, -0);
const NO_CONTAINERS: readonly object[] = [];

/** Admits the arguments that are so like some checked ones that they would pass too, and have their key. */
export class CallGuard {
  readonly #float = defaultFloat();

  private constructor(private readonly expected: readonly Expected[]) {}

  /** There is none for arrays and objects. With `fixesNumbers`, a number's value may decide whether it is a leaf. */
  static for(args: readonly unknown[], leaves: readonly Leaf[], fixesNumbers: boolean): CallGuard | undefined {
    const mayBeLeaves = args.filter((arg) => arg instanceof Tensor || typeof arg === "number");
    if (mayBeLeaves.length !== leaves.length || mayBeLeaves.some((arg, at) => arg !== leaves[at])) return undefined;
    const expected = args.map((value): Expected | undefined => {
      if (value instanceof Tensor)
        return { kind: "tensor", dtype: value.dtype, shape: value.shape, split: value.split };
      if (typeof value === "number")
        return { kind: "number", isWhole: isWhole(value), only: fixesNumbers ? value : undefined };
      return Object(value) !== value || value === NO_OPTIONS ? { kind: "constant", value } : undefined;
    });
    return expected.includes(undefined) ? undefined : new CallGuard(expected as Expected[]);
  }

  admit(args: readonly unknown[]): Arguments | undefined {
    const { expected } = this;
    if (args.length !== expected.length || this.#float !== defaultFloat()) return undefined;
    const leaves: Leaf[] = [];
    for (let at = 0; at < args.length; at++) {
      if (!meets(args[at], expected[at])) return undefined;
      if (expected[at].kind !== "constant") leaves.push(args[at] as Leaf);
    }
    return { leaves, containers: NO_CONTAINERS };
  }
}

function meets(value: unknown, expected: Expected): boolean {
  if (expected.kind === "constant") return value === expected.value;
  if (expected.kind === "number")
    return typeof value === "number" && isWhole(value) === expected.isWhole && Object.is(expected.only ?? value, value);
  // Asking for the subclass of traced tensors would walk all prototypes, of which the last is slow.
  if (!(value instanceof Tensor) || value.constructor !== Tensor) return false;
  const { shape } = value;
  if (value.dtype !== expected.dtype || value.split !== expected.split || shape.length !== expected.shape.length)
    return false;
  for (let axis = 0; axis < shape.length; axis++) if (shape[axis] !== expected.shape[axis]) return false;
  return true;
}
