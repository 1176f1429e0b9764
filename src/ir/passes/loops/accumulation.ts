/** Recognises an expression that only combines something into what has been accumulated so far. */
import { isChoice } from "../../analysis/formula.js";
import { type PlainCombiner, identityOf } from "../../combiner.js";
import { isInteger } from "../../dtype.js";
import { type Expr, ONE, type Variable } from "../../expr.js";
import * as op from "../../ops/index.js";
import { type ScalarOp, isOp } from "../../scalar-op.js";
import { dependsOn, strideOf, withArgs } from "../../traverse.js";

export interface Accumulation {
  readonly combiner: PlainCombiner;
  readonly term: Expr;
}

const OPS: Readonly<Record<PlainCombiner, ScalarOp>> = { sum: op.add, prod: op.mul, min: op.minimum, max: op.maximum };

export function accumulationOf(next: Expr, sofar: Variable): Accumulation | undefined {
  // In another order, a product of floats may overflow or vanish on the way.
  const combiners = (Object.keys(OPS) as PlainCombiner[]).filter((name) => name !== "prod" || isInteger(next.type));
  const found = combiners.map((combiner) => ({ combiner, term: termOf(next, sofar, combiner) }));
  return found.find((one): one is Accumulation => one.term !== undefined);
}

function termOf(next: Expr, sofar: Variable, combiner: PlainCombiner): Expr | undefined {
  const identity = identityOf(combiner, sofar.type === "index" ? "int64" : sofar.type);
  const nothing = sofar.type === "index" && combiner === "sum" ? op.sub(sofar, sofar) : identity;
  if (sofar.type === "index" && combiner !== "sum") return undefined;
  if (next === sofar) return nothing;
  if (next.kind === "polynomial") return strideOf(next, sofar) === ONE ? op.sub(next, sofar) : undefined;
  if (isChoice(next) && !dependsOn(next.args[0], sofar)) {
    const [a, b] = next.args.slice(1).map((side) => termOf(side, sofar, combiner));
    return a && b && withArgs(next, [next.args[0], a, b]);
  }
  const subtracts = combiner === "sum" && isOp(next, op.sub);
  const side = next.args.findIndex((arg) => dependsOn(arg, sofar));
  if (!(subtracts ? side === 0 : isOp(next, OPS[combiner]) && side >= 0)) return undefined;
  const other = next.args[1 - side];
  const earlier = dependsOn(other, sofar) ? undefined : termOf(next.args[side], sofar, combiner);
  if (earlier === nothing) return subtracts ? op.neg(other) : other;
  return earlier && (subtracts ? op.sub : OPS[combiner])(earlier, other);
}
