/** Cuts rows of unequal lengths into shares of equal work. */
import { type Expr, ZERO, iterate } from "../../ir/expr.js";
import { add, ceildiv, equal, less, mul, select, shr, sub } from "../../ir/ops/index.js";
import type { Builder } from "../builder.js";

/** The first row of a share, where `workBefore` rises with the row and all shares have about the same work. */
export function firstRowOf(
  code: Builder,
  share: Expr,
  shares: Expr,
  rows: Expr,
  workBefore: (row: Expr) => Expr,
): Expr {
  const before = code.let("before", workBefore(ZERO));
  const wanted = code.let("wanted", add(before, mul(share, ceildiv(sub(workBefore(rows), before), shares))));
  const found = iterate([ZERO, rows], (low, high) => {
    const middle = shr(add(low, high), 1);
    const isEarly = less(workBefore(middle), wanted);
    return {
      condition: less(low, high),
      next: [select(isEarly, add(middle, 1), low), select(isEarly, high, middle)],
      result: low,
    };
  });
  return code.let("firstRow", select(equal(share, shares), rows, found));
}
