/** Which elements a subscript names, by NumPy's rules. Reading and assigning share this. */
import { isInteger } from "../../ir/dtype.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import {
  type Expr,
  FALSE,
  ONE,
  TRUE,
  type TracedTensor,
  ZERO,
  axesOver,
  broadcastElement,
  broadcastShapes,
  cast,
  fail,
  indicesOf,
  lookup,
  message,
  offsetsOfTrue,
  op,
  sameSize,
  substitution,
  traced,
} from "../trace/index.js";
import { checkedIndex, progressionOf } from "./range.js";
import { type Brackets, type Range, type Whole, isRange } from "./subscript.js";

export interface Selection {
  readonly shape: readonly Expr[];
  /** Where the selection's element at `indices` lies. The subscripts are in bounds only where the guard holds. */
  locate(indices: readonly Expr[]): { readonly subscripts: readonly Expr[]; readonly guard: Expr };
  /** Two of its elements may be one of the tensor's. */
  readonly mayRepeat: boolean;
}

/** A subscript, with the first of the axes that it stands for. */
export type Part = { readonly axis: number } & (
  | { readonly kind: "index"; readonly index: Whole }
  | { readonly kind: "range"; readonly range: Range }
  | { readonly kind: "mask" | "indices"; readonly tensor: TracedTensor }
  | { readonly kind: "newAxis" }
  /** It is followed by a range for each of its axes. Even with none, it parts the tensors around it. */
  | { readonly kind: "ellipsis" }
);

const isMask = (subscript: unknown): subscript is Tensor => subscript instanceof Tensor && subscript.dtype === "bool";

/** Matches subscripts with the axes of `shape`. Each axis gets a part. */
export function partsOf(brackets: Brackets, shape: readonly Expr[]): Part[] {
  const named = brackets.reduce<number>(
    (count, subscript) => count + (typeof subscript === "string" ? 0 : isMask(subscript) ? subscript.ndim : 1),
    0,
  );
  if (named > shape.length) {
    fail(
      `too many subscripts: the tensor has ${shape.length} ${shape.length === 1 ? "axis" : "axes"}, but these are for ${named}`,
    );
  }
  if (brackets.indexOf("...") !== brackets.lastIndexOf("...")) fail('a subscript may have only one "..."');
  const parts: Part[] = [];
  let axis = 0;
  for (const subscript of brackets.includes("...") ? brackets : [...brackets, "..." as const]) {
    if (subscript === "...") {
      parts.push({ kind: "ellipsis", axis });
      for (let left = shape.length - named; left > 0; left--) parts.push({ kind: "range", range: [], axis: axis++ });
    } else if (subscript === "None") {
      parts.push({ kind: "newAxis", axis });
    } else if (isRange(subscript)) {
      parts.push({ kind: "range", range: subscript, axis: axis++ });
    } else if (isMask(subscript)) {
      parts.push({ kind: "mask", tensor: checkedMask(traced(subscript), shape, axis), axis });
      axis += subscript.ndim;
    } else if (subscript instanceof Tensor && subscript.ndim > 0) {
      if (!isInteger(subscript.dtype))
        fail(`a tensor in a subscript must be of integers or bool, but it is ${subscript.dtype}`);
      parts.push({ kind: "indices", tensor: traced(subscript), axis: axis++ });
    } else {
      parts.push({ kind: "index", index: subscript, axis: axis++ });
    }
  }
  return parts;
}

function checkedMask(mask: TracedTensor, shape: readonly Expr[], axis: number): TracedTensor {
  const covered = shape.slice(axis, axis + mask.ndim);
  const text = message`a mask must have the shape of the axes that it stands for, ${covered}, but it has ${mask.sizes}`;
  covered.forEach((size, at) => sameSize(size, mask.sizes[at], text));
  return mask;
}

/** What `x[first][second]…` names, for an `x` of this shape. */
export function select(shape: readonly Expr[], chain: readonly Brackets[]): Selection {
  const whole: Selection = { shape, locate: (subscripts) => ({ subscripts, guard: TRUE }), mayRepeat: false };
  return chain.reduce((outer, brackets): Selection => {
    const inner = selectOnce(outer.shape, partsOf(brackets, outer.shape));
    return {
      shape: inner.shape,
      locate(indices) {
        const within = inner.locate(indices);
        const { subscripts, guard } = outer.locate(within.subscripts);
        return { subscripts, guard: guard === TRUE ? within.guard : op.when(within.guard, guard, FALSE) };
      },
      mayRepeat: outer.mayRepeat || inner.mayRepeat,
    };
  }, whole);
}

type TensorPart = Part & { readonly tensor: TracedTensor };

const isTensorPart = (part: Part): part is TensorPart => "tensor" in part;

function selectOnce(sizes: readonly Expr[], parts: readonly Part[]): Selection {
  const tensors = parts.filter(isTensorPart);
  const picked = pickedBy(tensors, sizes);
  // The tensors' common shape takes their place if they stand together, and else comes first. Among tensors, a whole
  // number counts as one.
  const places = parts.flatMap((part, at) => (isTensorPart(part) || part.kind === "index" ? [at] : []));
  const standTogether = places.every((place, at) => place === places[0] + at);
  const shape = standTogether ? [] : [...picked.shape];
  let pickedAt = 0;
  const affine: { axis: number; first: Expr; step: Expr; along?: number }[] = [];
  parts.forEach((part, at) => {
    const { axis } = part;
    if (standTogether && at === places[0]) {
      pickedAt = shape.length;
      shape.push(...picked.shape);
    }
    if (part.kind === "newAxis") shape.push(ONE);
    if (part.kind === "index") affine.push({ axis, first: checkedIndex(part.index, sizes[axis], axis), step: ZERO });
    if (part.kind === "range") {
      const { first, step, length } = progressionOf(part.range, sizes[axis]);
      affine.push({ axis, first, step, along: shape.length });
      shape.push(length);
    }
  });
  return {
    shape,
    locate(indices) {
      const { subscripts, guard } = picked.locate(indices.slice(pickedAt, pickedAt + picked.shape.length));
      const all = [...subscripts];
      for (const { axis, first, step, along } of affine)
        all[axis] = along === undefined ? first : op.add(first, op.mul(indices[along], step));
      return { subscripts: all, guard };
    },
    mayRepeat: picked.mayRepeat,
  };
}

/** What the masks and the tensors of indices pick together. Only their own axes get subscripts. */
function pickedBy(parts: readonly TensorPart[], sizes: readonly Expr[]): Selection {
  const lists = parts.map(({ kind, tensor }) => (kind === "mask" ? offsetsOfTrue(tensor) : tensor));
  const shapes = lists.flatMap((list, at) => [...(at > 0 ? [" and "] : []), ...message`${list.sizes}`]);
  const shape = broadcastShapes(
    lists.map((list) => list.sizes),
    ["the tensors of a subscript must broadcast together, but they pick in the shapes ", ...shapes],
  );
  const axes = axesOver(shape);
  const subscripts = sizes.map(() => ZERO);
  let guard = TRUE;
  parts.forEach(({ kind, tensor, axis }, at) => {
    const id = broadcastElement(lists[at], indicesOf(axes), shape);
    if (kind === "mask") {
      if (tensor.ndim > 0) subscripts.splice(axis, tensor.ndim, ...op.unravel(cast(id, "index"), tensor.sizes));
    } else {
      const { subscript, valid } = lookup(id, axes, sizes[axis]);
      subscripts[axis] = subscript;
      guard = op.and(guard, valid);
    }
  });
  return {
    shape,
    locate(indices) {
      const place = substitution(axes.map(({ index }, at) => [index, indices[at]]));
      return { subscripts: subscripts.map(place), guard: place(guard) };
    },
    mayRepeat: parts.length > 1 || parts.some(({ kind }) => kind === "indices"),
  };
}
