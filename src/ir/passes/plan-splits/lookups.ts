/** Subscripts on a split axis that come from data. Each rank asks the owners for just the rows that it names. */
import { type Expr, FALSE, type Read, TRUE, cast, constant, read, sizeVariable } from "../../expr.js";
import { type Axis, type Value, elementwise, sizesOf } from "../../graph.js";
import { RANKS, add, allOf, less, not, or, sub, when } from "../../ops/index.js";
import { productOf } from "../../polynomial.js";
import { isOp } from "../../scalar-op.js";
import { type Rewrite, dependsOn, readsIn, rewriter, variablesIn } from "../../traverse.js";
import { splitReads } from "./choose.js";
import { type Plan, lengthsOf, privateLike, temporary } from "./plan.js";
import { rangeOf, spanWithin, wholeRange } from "./ranges.js";
import { RowKey } from "./row-key.js";
import { type Share, indexRanges, shareOut, standardShare } from "./shares.js";
import { fetchOperands } from "./windows.js";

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

/** Asks for the rows that `key` names where `guard` holds, over this rank's share of `domain`. */
export function request(plan: Plan, key: RowKey, guard: Expr, domain: readonly Axis[], share: Share): Request {
  const row = when(when(share.onlyIf, guard, FALSE), cast(key.row, "int64"), constant(-1, "int64"));
  const axes = domain.filter(({ index }) => dependsOn(row, index));
  const isShared = [...share.spans.keys()].every((index) => dependsOn(row, index));
  const own = isShared ? share : standardShare();
  const resolved = resolveLookups(plan, [row], axes, own)(row);
  const result = fetchOperands(plan, [resolved], axes, own)(resolved);
  const rows = temporary("rows", "int64", sizesOf(shareOut(axes, own)));
  plan.nodes.push(elementwise(rows, shareOut(axes, own), result, plan));

  const [count, wantedCount] = [sizeVariable("askedRows"), sizeVariable("wantedRows")];
  const positions = temporary("positions", "int32", rows.shape);
  const wanted = temporary("wanted", "int64", [wantedCount]);
  const [asked, given] = ["asked", "given"].map((name) => temporary(name, "int64", [RANKS]));
  const outputs = [count, wantedCount, plan.hold(positions, positions), wanted, asked, given];
  const [length, ...others] = key.sizes;
  plan.collective({ name: "request", inputs: [rows], scalars: [length, productOf(others)], outputs });
  const at = axes.map(({ index }) => sub(index, own.spans.get(index)?.start ?? 0));
  return { position: cast(read(positions, at), "index"), count, wanted, asked, given };
}

/** Sends the next `counts[r]` rows to rank `r`, and gives those that arrive, which are `expected` in number. */
export function route(plan: Plan, rows: Value, counts: Value, expected: Expr): Value {
  const length = sizeVariable("arrived");
  const arrived = privateLike(rows, { shape: rows.shape.with(0, length) });
  plan.collective({ name: "route", inputs: [rows, counts], scalars: [expected], outputs: [length, arrived] });
  return arrived;
}

/** Fetches the rows that `exprs` look up in split tensors, and gives the rewrite that reads those in their place. */
export function resolveLookups(plan: Plan, exprs: readonly Expr[], domain: readonly Axis[], share: Share): Rewrite {
  // A request is a rectangle, which a ragged axis is not.
  const isOverDomain = (expr: Expr): boolean =>
    [...variablesIn(expr)].every(
      (used) => used.onHost || domain.some(({ index, size }) => index === used && size.onHost),
    );
  const lookups = splitReads(plan, exprs).filter(({ subscript }) => readsIn([subscript]).length > 0);
  if (lookups.length === 0) return (expr) => expr;
  const guards = guardsOf(exprs);
  const indices = indexRanges(domain, standardShare());
  return rewriter((expr, recur) => {
    const found = lookups.find((lookup) => lookup.read === expr);
    const guard = found && guards.get(found.read);
    if (!found || !guard || !isOverDomain(found.subscript) || !isOverDomain(guard)) return undefined;
    const { source, args } = found.read;
    const table = plan.held(source);
    const axis = table.split;
    // An earlier lookup's subscript may have gathered it.
    if (axis === null) return undefined;
    const subscripts = args.map(recur);
    const key = new RowKey(source.shape, subscripts, axis);
    const { position, count, wanted, given } = request(plan, key, guard, domain, share);
    // Of each row, the owners send the part that any rank may read.
    const spans = key.inner(
      source.shape.map((size, at) => spanWithin(rangeOf(args[at], indices) ?? wholeRange(size), size)),
    );
    const shape = [wanted.shape[0], ...lengthsOf(spans)];
    const packed = plan.compute(privateLike(source, { shape }), ([row, ...rest]) => {
      const inner = rest.map((index, at) => add(spans[at].start, index));
      return read(table, key.locate(read(wanted, [row]), inner));
    });
    const rows = route(plan, packed, given, count);
    const inner = key.inner(subscripts).map((subscript, at) => sub(subscript, spans[at].start));
    return read(plan.hold(rows, rows), [position, ...inner]);
  });
}

/**
 * An expression under the condition that it is evaluated at all. A request runs over just the axes that its rows depend
 * on, and their subscripts may be out of bounds if another axis is empty.
 */
export function unlessEmpty(axes: readonly Axis[], expr: Expr): Expr {
  const sizes = sizesOf(axes).filter(({ onHost }) => onHost);
  return when(allOf(sizes.map((size) => less(0, size))), expr, constant(0, expr.type));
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
