/** Subscripts on a split axis that come from data. Each rank asks the owners for just the rows that it names. */
import { type Expr, FALSE, type Read, TRUE, cast, constant, read, sizeVariable } from "../../expr.js";
import { type Axis, type Value, indicesOf, newValue, sizesOf } from "../../graph.js";
import { RANKS, not, or, when } from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { type Rewrite, dependsOn, readsIn, rewriter, variablesIn } from "../../traverse.js";
import { splitReads } from "./choose.js";
import { type Plan, partOf, privateLike, temporary } from "./plan.js";
import { fetchOperands, shareOut, sharesOf } from "./windows.js";

/** Who needs which rows of a split axis. */
export interface Request {
  /** Where the row that a subscript names lies among the `count` distinct ones that this rank asked for. */
  readonly position: Expr;
  readonly count: Expr;
  /** The rows of this rank's part that were asked for, asker by asker. */
  readonly wanted: Value;
  /** How many rows this rank asked of each, and how many each asked of it. */
  readonly asked: Value;
  readonly given: Value;
}

/** Asks for the rows that `subscript` names where `guard` holds, over this rank's share of `domain`. */
export function request(
  plan: Plan,
  subscript: Expr,
  guard: Expr,
  length: Expr,
  domain: readonly Axis[],
  split?: Axis,
): Request {
  const row = when(guard, cast(subscript, "int64"), constant(-1, "int64"));
  const axes = domain.filter(({ index }) => dependsOn(row, index));
  const layout = split && axes.includes(split) ? axes.indexOf(split) : null;
  const shares = sharesOf(layout === null ? undefined : split);
  const resolved = resolveLookups(plan, [row], axes, layout === null ? undefined : split)(row);
  const result = fetchOperands(plan, [resolved], axes, shares)(resolved);
  const rows = temporary("rows", "int64", sizesOf(shareOut(axes, shares)));
  plan.nodes.push({
    kind: "compute",
    axes: shareOut(axes, shares),
    reduced: [],
    folds: [],
    results: [result],
    outputs: [rows],
    positions: plan.positions,
  });

  const [count, wantedCount] = [sizeVariable("askedRows"), sizeVariable("wantedRows")];
  const positions = newValue({ name: "positions", dtype: "int32", shape: sizesOf(axes) });
  const wanted = temporary("wanted", "int64", [wantedCount]);
  const [asked, given] = ["asked", "given"].map((name) => temporary(name, "int64", [RANKS]));
  const outputs = [count, wantedCount, plan.hold(positions, partOf(positions, layout)), wanted, asked, given];
  plan.collective({ name: "request", inputs: [rows], scalars: [length], outputs });
  return { position: cast(read(positions, indicesOf(axes)), "index"), count, wanted, asked, given };
}

/** Sends the next `counts[r]` rows to rank `r`, and gives those that arrive, which are `expected` in number. */
export function route(plan: Plan, rows: Value, counts: Value, expected: Expr): Value {
  const length = sizeVariable("arrived");
  const arrived = privateLike(rows, { shape: rows.shape.with(0, length) });
  plan.collective({ name: "route", inputs: [rows, counts], scalars: [expected], outputs: [length, arrived] });
  return arrived;
}

/** Fetches the rows that `exprs` look up in split tensors, and gives the rewrite that reads those in their place. */
export function resolveLookups(plan: Plan, exprs: readonly Expr[], domain: readonly Axis[], split?: Axis): Rewrite {
  // A request is a rectangle, which a ragged axis is not.
  const isOverDomain = (expr: Expr): boolean =>
    [...variablesIn(expr)].every(
      (used) => used.onHost || domain.some(({ index, size }) => index === used && size.onHost),
    );
  const lookups = splitReads(plan, exprs).filter(({ subscript }) => readsIn([subscript]).length > 0);
  if (lookups.length === 0) return (expr) => expr;
  const guards = guardsOf(exprs);
  return rewriter((expr, recur) => {
    const found = lookups.find((lookup) => lookup.read === expr);
    const guard = found && guards.get(found.read);
    if (!found || !guard || !isOverDomain(found.subscript) || !isOverDomain(guard)) return undefined;
    const { source, args } = found.read;
    const table = plan.held(source);
    const axis = table.split;
    // An earlier lookup's subscript may have gathered it.
    if (axis === null) return undefined;
    const { position, count, wanted, given } = request(
      plan,
      recur(found.subscript),
      guard,
      source.shape[axis],
      domain,
      split,
    );
    const packed = plan.compute(
      privateLike(source, { shape: [wanted.shape[0], ...source.shape.toSpliced(axis, 1)] }),
      ([row, ...rest]) => read(table, rest.toSpliced(axis, 0, cast(read(wanted, [row]), "index"))),
    );
    const rows = route(plan, packed, given, count);
    return read(plan.hold(rows, rows), [position, ...args.toSpliced(axis, 1).map(recur)]);
  });
}

/** For each read, the condition under which it happens. It is itself safe to evaluate anywhere. */
function guardsOf(roots: readonly Expr[]): Map<Read, Expr> {
  const guards = new Map<Read, Expr>();
  const seen = new Set<string>();
  const visit = (expr: Expr, guard: Expr): void => {
    if (expr.onHost || seen.has(`${expr.id} ${guard.id}`)) return;
    seen.add(`${expr.id} ${guard.id}`);
    if (expr.kind === "read") guards.set(expr, or(guards.get(expr) ?? FALSE, guard));
    if (!isOp(expr, when)) return expr.args.forEach((arg) => visit(arg, guard));
    const [condition, a, b] = expr.args;
    visit(condition, guard);
    visit(a, when(guard, condition, FALSE));
    visit(b, when(guard, not(condition), FALSE));
  };
  for (const root of roots) visit(root, TRUE);
  return guards;
}
