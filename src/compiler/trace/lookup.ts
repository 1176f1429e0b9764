/** Subscripts that come from data. */
import { provablyAtMost } from "../../ir/bounds.js";
import { isInteger } from "../../ir/dtype.js";
import { type Expr, TRUE, cast, constant } from "../../ir/expr.js";
import { type Axis, indicesOf, sizesOf } from "../../ir/graph.js";
import { and, equal, less, lessEqual, minimum, neg, select, wrapIndex } from "../../ir/ops/index.js";
import { dependsOn, substitution } from "../../ir/traverse.js";
import { reduce } from "./build.js";
import { checkElement, message, resolved } from "./checks.js";
import { fail } from "./trace.js";

const NO_FAULT = constant(-(2n ** 63n), "int64");

/**
 * Turns `id`, an integer expression over some of `axes`, into a subscript for an axis of `size`, where a negative id
 * counts from the end. It records the check that throws if any id is out of range. That check may come late, so the
 * subscript must be used only where `valid` holds: `when(valid, table.element([subscript]), 0)`.
 */
export function lookup(id: Expr, axes: readonly Axis[], size: Expr): { subscript: Expr; valid: Expr } {
  if (!isInteger(id.type)) fail(`indices must be integers, but these are ${id.type}`);
  const limit = id.kind === "read" ? id.source.limit : undefined;
  if (limit && provablyAtMost(resolved(limit), resolved(size))) return { subscript: cast(id, "index"), valid: TRUE };

  // Clamped, so that a huge id cannot wrap into range.
  const wide =
    id.type === "uint64" ? cast(minimum(id, constant(2n ** 63n - 1n, "uint64")), "int64") : cast(id, "int64");
  const inRange = and(lessEqual(cast(neg(size), "int64"), wide), less(wide, cast(size, "int64")));
  const used = axes.filter(({ index }) => dependsOn(id, index));
  const fault = reduce("max", [], sizesOf(used), (_, folded) => {
    const rename = substitution(indicesOf(used).map((index, at) => [index, folded[at]]));
    return rename(select(inRange, NO_FAULT, select(equal(wide, NO_FAULT), constant(1n - 2n ** 63n, "int64"), wide)));
  });
  checkElement(fault, (found) => ({
    holds: equal(found, NO_FAULT),
    text: message`index ${found} is out of range for an axis of size ${size}`,
  }));
  const subscript = wrapIndex(cast(wide, "index"), size);
  return { subscript, valid: inRange };
}
