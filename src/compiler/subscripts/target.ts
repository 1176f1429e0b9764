/** Records the reading and the assigning of the elements that a subscript names. */
import { type DType, isComplex, isInteger } from "../../ir/dtype.js";
import type { Value } from "../../ir/graph.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { assignElements } from "../stage/aliases.js";
import {
  type Expr,
  ONE,
  TracedNumber,
  TracedTensor,
  ZERO,
  cast,
  check,
  compute,
  convert,
  currentTrace,
  elementScalar,
  fail,
  isAtMostOne,
  message,
  op,
  sameSize,
  scatter,
  traced,
  wholeNumber,
} from "../trace/index.js";
import { type Part, type Selection, partsOf, select } from "./selection.js";
import type { Brackets } from "./subscript.js";

/** A mask that is the only subscript besides whole axes. */
type LoneMask = Part & { readonly tensor: TracedTensor };

/**
 * An integer that is read again is the same value. So a loop up to `ends[i]` has a limit that is found once.
 * The keys are held by their tensors, since an expression that is collected would be made anew.
 */
const integersRead = new WeakMap<Value, Map<Expr, Value>>();

/** `x[first][second]…`. Its subscripts are checked once, however often it is read and assigned. */
export class Target {
  #selection: Selection | undefined;

  constructor(
    readonly tensor: TracedTensor,
    private readonly chain: readonly Brackets[],
  ) {}

  get #selected(): Selection {
    return (this.#selection ??= select(this.tensor.sizes, this.chain));
  }

  /** `source` has the tensor's shape. */
  read(source = this.tensor): TracedTensor {
    const key = this.#integerElementOf(source);
    const known = key && integersRead.get(source.value)?.get(key);
    if (known && currentTrace().sees([known])) return new TracedTensor(known);
    const elements = this.#gather(source);
    if (key)
      integersRead.set(
        source.value,
        (integersRead.get(source.value) ?? new Map<Expr, Value>()).set(key, elements.value),
      );
    return elements;
  }

  /** If the subscripts are one whole number for each axis of a tensor of integers: that element, before any check. */
  #integerElementOf(source: TracedTensor): Expr | undefined {
    const subscripts = this.chain.flat();
    const isNumber = (subscript: unknown): boolean =>
      typeof subscript === "number" || subscript instanceof TracedNumber;
    if (!isInteger(source.dtype) || subscripts.length !== source.ndim || !subscripts.every(isNumber)) return undefined;
    return source.element(subscripts.map((subscript) => wholeNumber(subscript, "an index")));
  }

  #gather(source: TracedTensor): TracedTensor {
    const selection = this.#selected;
    return compute(selection.shape, (at) => {
      const { subscripts, guard } = selection.locate(at);
      return op.when(guard, source.element(subscripts), 0);
    });
  }

  assign(value: unknown): void {
    const { tensor } = this;
    const mask = this.#maskOver(value);
    if (mask) return this.#assignUnder(mask, this.#spread(mask, value));
    const selection = this.#selected;
    const element = elementsOf(value, tensor.dtype, selection.shape);
    if (this.#isWhole) return assignElements(tensor, compute(tensor.sizes, element, tensor.split));
    const update = (at: Expr[]) => ({ ...selection.locate(at), term: element(at) });
    assignElements(tensor, scatter("replace", tensor, selection.shape, update, selection.mayRepeat));
  }

  /** Assigns `combine(selected elements of old, right)`, for an elementwise `combine`, and gives it. */
  update(old: TracedTensor, right: unknown, combine: (left: TracedTensor) => unknown): unknown {
    const mask = right instanceof Tensor && right.ndim > 0 ? undefined : this.#maskOver(right);
    const combined = combine(mask ? old : this.read(old));
    if (mask) this.#assignUnder(mask, elementsOf(combined, old.dtype, old.sizes));
    else this.assign(combined);
    return mask ? this.read(traced(combined)) : combined;
  }

  get #isWhole(): boolean {
    return this.chain.every((brackets) => brackets.every((subscript) => subscript === "..." || isWholeAxis(subscript)));
  }

  /** If the value is the same for all that a lone mask picks, their places need not be listed. */
  #maskOver(value: unknown): LoneMask | undefined {
    const [brackets, ...others] = this.chain;
    const picking = brackets.filter((subscript) => subscript !== "..." && !isWholeAxis(subscript));
    if (others.length > 0 || picking.length !== 1) return undefined;
    if (!(picking[0] instanceof Tensor) || picking[0].dtype !== "bool") return undefined;
    const mask = partsOf(brackets, this.tensor.sizes).find(({ kind }) => kind === "mask") as LoneMask;
    const axesAfter = this.tensor.ndim - mask.axis - mask.tensor.ndim;
    return value instanceof Tensor && value.ndim > axesAfter ? undefined : mask;
  }

  /** The value at each index of the tensor, where it varies only along the axes after the mask. */
  #spread({ axis, tensor: mask }: LoneMask, value: unknown): (at: readonly Expr[]) => Expr {
    const element = elementsOf(value, this.tensor.dtype, this.tensor.sizes.slice(axis + mask.ndim));
    return (at) => element(at.slice(axis + mask.ndim));
  }

  #assignUnder({ axis, tensor: mask }: LoneMask, element: (at: readonly Expr[]) => Expr): void {
    const { tensor } = this;
    const choose = (at: Expr[]): Expr =>
      op.select(mask.element(at.slice(axis, axis + mask.ndim)), element(at), tensor.element(at));
    assignElements(tensor, compute(tensor.sizes, choose, tensor.split));
  }
}

const isWholeAxis = (subscript: unknown): boolean =>
  Array.isArray(subscript) && subscript.every((bound) => bound === null);

/** The elements of a value that is assigned, converted to `dtype` and broadcast to `shape`. */
function elementsOf(given: unknown, dtype: DType, shape: readonly Expr[]): (at: readonly Expr[]) => Expr {
  if (!(given instanceof Tensor)) {
    const element = convert(elementScalar(given, "the value that is assigned"), dtype);
    return () => element;
  }
  const value = traced(given);
  if (isComplex(value.dtype) && !isComplex(dtype))
    fail(`a ${value.dtype} value cannot be assigned into a tensor of ${dtype}`, "Take its real part, or its abs.");
  const text = message`a value of shape ${value.sizes} does not broadcast to the shape that it is assigned to, ${shape}`;
  const skipped = shape.length - value.ndim;
  const stretches = value.sizes.map((size, axis) => {
    const wanted = skipped + axis < 0 ? ONE : shape[skipped + axis];
    if (isAtMostOne(size)) check(op.or(op.equal(size, 1), op.equal(size, wanted)), text);
    else sameSize(size, wanted, text);
    return isAtMostOne(size) || wanted === ONE;
  });
  return (at) => cast(value.element(stretches.map((is, axis) => (is ? ZERO : at[skipped + axis]))), dtype);
}
