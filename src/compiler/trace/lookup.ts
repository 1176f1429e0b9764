/** Subscripts that come from data. */
import { provablyAtMost } from "../../ir/bounds.js";
import { bitsOf, isInteger } from "../../ir/dtype.js";
import { type Expr, TRUE, cast, constant } from "../../ir/expr.js";
import { type Axis, indicesOf, sizesOf } from "../../ir/graph.js";
import {
  and,
  equal,
  less,
  lessEqual,
  minimum,
  mul,
  neg,
  or,
  select,
  shl,
  shr,
  sub,
  wrapIndex,
  xor,
} from "../../ir/ops/index.js";
import { productOf } from "../../ir/polynomial.js";
import { dependsOn, substitution } from "../../ir/traverse.js";
import { reduce } from "./build.js";
import { checkElement, message, resolved } from "./checks.js";
import { fail } from "./trace.js";

/** Orders integers by the size of axis that they need: 0, -1, 1, -2 and so on become 0, 1, 2, 3. */
function zigzag(id: Expr): Expr {
  const bits = bitsOf(id.type);
  return cast(xor(shl(id, 1), shr(id, bits - 1)), bits === 32 ? "uint32" : "uint64");
}

function fromZigzag(rank: Expr): Expr {
  const half = cast(shr(rank, 1), "int64");
  return select(equal(and(rank, 1), 0), half, sub(-1, half));
}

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
  const clamped = id.type === "uint64" ? minimum(id, constant(2n ** 63n - 1n, "uint64")) : id;
  const type = bitsOf(id.type) < 32 || id.type === "int32" ? "int32" : "int64";
  const signed = cast(clamped, type);
  const fits = (rank: Expr): Expr => less(cast(rank, "uint64"), cast(mul(size, 2), "uint64"));
  const used = axes.filter(({ index }) => dependsOn(id, index));
  const farthest = reduce("max", [], sizesOf(used), (_, folded) =>
    substitution(indicesOf(used).map((index, at) => [index, folded[at]]))(zigzag(signed)),
  );
  checkElement(farthest, (found) => ({
    holds: or(fits(found), equal(productOf(sizesOf(used)), 0)),
    text: message`index ${fromZigzag(found)} is out of range for an axis of size ${size}`,
  }));
  const wide = cast(signed, "int64");
  const valid = and(lessEqual(cast(neg(size), "int64"), wide), less(wide, cast(size, "int64")));
  return { subscript: wrapIndex(cast(wide, "index"), size), valid };
}
