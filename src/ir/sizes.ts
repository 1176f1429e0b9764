/** One spelling for each size that slicing and joining make, so that equal sizes are one object and none grows. */
import { type Interval, boundsOf } from "./bounds.js";
import { type Clamped, asClamped } from "./clamped.js";
import { type Expr, ZERO, int, intern } from "./expr.js";
import { maximum, minimum } from "./ops/arithmetic.js";
import {
  type Piecewise,
  areEqual,
  extremeOf,
  line,
  linesOf,
  rangeOn,
  restrictedTo,
  wherePositive,
} from "./piecewise.js";
import { namedIfLong, productOf, sumOf } from "./polynomial.js";
import type { ScalarOp } from "./scalar-op.js";
import { type Rewrite, rewriter } from "./traverse.js";

/** The op without its `simplify`, which would come back here. */
const bare = (op: ScalarOp, a: Expr, b: Expr): Expr => intern({ kind: "op", op }, "index", [a, b], op.opName);

/**
 * A straight line between limits where the curve is one, as in `maximum(n - 2, 0)`, and else a sum of those. It is
 * right wherever the base lies in `domain`.
 */
export function spell({ base = ZERO, curve: given }: Clamped, domain: Interval = boundsOf(base)): Expr {
  const curve = restrictedTo(given, domain);
  const straight = ({ slope, intercept }: Piecewise): Expr => sumOf([productOf([base, int(slope)]), int(intercept)]);
  const [low, high] = rangeOn(curve, domain);
  for (const candidate of linesOf(curve)) {
    const [least, most] = rangeOn(candidate, domain);
    const raised = least < low ? extremeOf(Math.max, candidate, line(0, low)) : candidate;
    const limited = raised && most > high ? extremeOf(Math.min, raised, line(0, high)) : raised;
    if (!limited || !areEqual(restrictedTo(limited, domain), curve)) continue;
    const floored = least < low ? bare(maximum, straight(candidate), int(low)) : straight(candidate);
    return most > high ? bare(minimum, floored, int(high)) : floored;
  }
  const bends = curve.bends.map(({ at, change }) =>
    productOf([bare(maximum, straight(line(1, -at)), ZERO), int(change)]),
  );
  return sumOf([straight(curve), ...bends]);
}

/** The length of these laid end to end. */
export function totalSize(sizes: readonly Expr[]): Expr {
  const total = sumOf(sizes);
  const clamped = total.onHost ? asClamped(total) : undefined;
  return namedIfLong(clamped ? spell(clamped) : total);
}

/**
 * Simplifies for where none of these sizes is 0. With `maximum(n - 2, 0)` among them `n` is at least 3, and so
 * `minimum(n, 2)` is 2.
 */
export function assumingPositive(sizes: readonly Expr[]): Rewrite {
  const domains = new Map<Expr | undefined, Interval>();
  for (const size of sizes) {
    const { base, curve } = (size.onHost && asClamped(size)) || {};
    if (base && curve) domains.set(base, wherePositive(curve, domains.get(base) ?? boundsOf(base)));
  }
  const rule = (expr: Expr): Expr | undefined => {
    if (!expr.onHost || expr.kind === "polynomial") return undefined;
    const clamped = expr.kind === "op" && expr.type === "index" ? asClamped(expr) : undefined;
    const domain = clamped && domains.get(clamped.base);
    // Only what becomes straight is changed, so that the rest still matches the sizes of other nodes.
    return domain && restrictedTo(clamped.curve, domain).bends.length === 0 ? spell(clamped, domain) : expr;
  };
  return rewriter(rule);
}
