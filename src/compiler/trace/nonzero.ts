/** Lists the elements that are not 0. */
import { type Expr, cast, constant } from "../../ir/expr.js";
import { maximum, sub } from "../../ir/ops/index.js";
import { productOf } from "../../ir/polynomial.js";
import { compute, reduce, reshaped, scan, scatter } from "./build.js";
import { readBack } from "./read-back.js";
import type { TracedTensor } from "./traced.js";

/** The row-major offsets of the elements that count as true, in order. Their number is read back. */
export function offsetsOfTrue(x: TracedTensor): TracedTensor {
  const mask = reshaped(
    compute(x.sizes, (at) => cast(x.element(at), "bool")),
    [productOf(x.sizes)],
  );
  const counted = (at: Expr[]): Expr => cast(mask.element(at), "int64");
  const total = readBack(reduce("sum", [], mask.sizes, (_, at) => counted(at)));
  const upTo = scan("sum", mask.sizes, 0, counted);
  const blank = compute([maximum(cast(total, "index"), 0)], () => constant(0, "int64"), mask.split);
  return scatter("replace", blank, mask.sizes, (at) => ({
    subscripts: [sub(cast(upTo.element(at), "index"), 1)],
    guard: mask.element(at),
    term: cast(at[0], "int64"),
  }));
}
