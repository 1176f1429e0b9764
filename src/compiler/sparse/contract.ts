/** Sums of products in which one operand is sparse. They run over its stored entries alone. */
import { type Read, indexVariable } from "../../ir/expr.js";
import { type Value, newValue, sizesOf } from "../../ir/graph.js";
import { isOp } from "../../ir/scalar-op.js";
import { readsIn, substitute } from "../../ir/traverse.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import {
  type Axis,
  type Expr,
  TracedTensor,
  axesOver,
  check,
  compute,
  constant,
  constantOf,
  fail,
  indicesOf,
  message,
  op,
  reduce,
  scatter,
  substitution,
  traced,
} from "../trace/index.js";
import { fromOwnRows, returnColumns } from "./cuts.js";
import { atEntries } from "./entries.js";
import { Shard, indexAt } from "./shard.js";

const standsFor = new WeakMap<Value, CsrMatrix>();

/** A tensor, or for a sparse matrix a stand-in, whose elements only `contract` may be given. */
export function factorOf(operand: unknown, what?: string): TracedTensor {
  if (!(operand instanceof CsrMatrix)) return traced(operand, what);
  const { value, sizes } = traced(operand.parts.frame);
  const standIn = newValue({ name: value.name, dtype: operand.dtype, shape: sizes.slice(1, 3) });
  standsFor.set(standIn, operand);
  return new TracedTensor(standIn);
}

export const sparseReadsIn = (term: Expr): Read[] => readsIn([term]).filter(({ source }) => standsFor.has(source));

const KEEP_ZERO = [op.neg, op.abs, op.sqrt, op.sin, op.tanh, op.expm1, op.log1p, op.real, op.imag, op.div];

/** Whether `term` is 0 wherever `factor` is, if the other operands are finite. */
function vanishesWith(term: Expr, factor: Expr): boolean {
  const vanishes = (part: Expr): boolean => part === factor || constantOf(part) === 0 || vanishesWith(part, factor);
  const isAny = (...ops: (typeof op.add)[]): boolean => ops.some((one) => isOp(term, one));
  if (term === factor) return true;
  if (term.kind === "cast" || isAny(...KEEP_ZERO)) return vanishes(term.args[0]);
  if (isAny(op.mul, op.and)) return term.args.some(vanishes);
  if (isAny(op.add, op.sub, op.complex, op.less, op.notEqual, op.minimum, op.maximum)) return term.args.every(vanishes);
  if (isAny(op.pow)) return vanishes(term.args[0]) && (constantOf(term.args[1]) ?? 0) > 0;
  return isAny(op.select, op.when) && vanishes(term.args[2]) && term.args.slice(0, 2).some(vanishes);
}

interface Contraction {
  readonly shard: Shard;
  readonly row: Axis;
  readonly column: Axis;
  readonly termAt: (ownRow: Expr, entry: Expr) => Expr;
}

/** Each row is a fold over its entries. */
function foldRows({ shard, row, column, termAt }: Contraction, kept: readonly Axis[], reduced: readonly Axis[]) {
  const axes = kept.map((axis) => (axis === row ? { ...row, size: shard.count } : axis));
  const step = { index: indexVariable("entry"), size: shard.length(row.index) };
  const term = termAt(row.index, op.add(shard.start(row.index), step.index));
  const own = reduce("sum", axes, [step, ...reduced.filter((axis) => axis !== column)], () => term);
  return shard.isSplit ? fromOwnRows(shard, own, kept.indexOf(row)) : own;
}

/** Each entry is added to its column. The result's first axis is that of the columns. */
function scatterColumns({ shard, row, column, termAt }: Contraction, kept: readonly Axis[], reduced: readonly Axis[]) {
  const others = kept.filter((axis) => axis !== column);
  const inner = [...others, ...reduced.filter((axis) => axis !== row)];
  const [rows, places] = [shard.rowOfEachEntry(), shard.isSplit ? shard.part("slots") : shard.columns];
  const addUp = (count: Expr): TracedTensor => {
    const zeros = compute([count, ...sizesOf(others)], () => constant(0, termAt(row.index, row.index).type));
    return scatter("sum", zeros, [shard.room, ...sizesOf(inner)], ([entry, ...rest]) => ({
      guard: shard.holds(entry),
      subscripts: [indexAt(places, entry), ...rest.slice(0, others.length)],
      term: substitution(inner.map(({ index }, at) => [index, rest[at]]))(termAt(indexAt(rows, entry), entry)),
    }));
  };
  return shard.isSplit ? returnColumns(shard, addUp) : addUp(column.size);
}

/** The axis of the result on which a dense operand's split survives. */
function denseSplit(term: Expr, kept: readonly Axis[]): number | null {
  const found = readsIn([term]).map(({ source, args }) =>
    kept.findIndex(({ index }) => source.split !== null && args[source.split] === index),
  );
  return found.find((axis) => axis >= 0) ?? null;
}

/** The sum of `term` over `reduced`, where `term` may read one stand-in of a sparse matrix. */
export function contract(caller: string, kept: readonly Axis[], reduced: readonly Axis[], term: Expr): TracedTensor {
  const [element, ...more] = sparseReadsIn(term) as [Read | undefined, ...Read[]];
  if (!element) return reduce("sum", kept, reduced, () => term);
  const matrix = standsFor.get(element.source) as CsrMatrix;
  if (more.length > 0) {
    fail(
      `${caller} takes one sparse operand, at one pair of indices`,
      "For two, use matmul, sparse.add or sparse.mul.",
    );
  }
  const [row, column] = element.args.map((arg) => [...kept, ...reduced].find(({ index }) => index === arg));
  if (!row || !column || row === column) fail(`the subscripts of a sparse operand must be two different indices`);
  if (kept.includes(row) && kept.includes(column)) {
    const hint = "Use sparse.mul or sparse.sddmm for a sparse result, or toDense if that is meant.";
    fail(`${caller} would make a sparse operand dense, as it sums over neither of its indices`, hint);
  }
  if (!vanishesWith(term, element)) {
    const hint = "Make the sparse operand a factor of the whole, or use toDense.";
    fail(`${caller} sums only over stored entries, but this term need not be 0 where the sparse operand is`, hint);
  }
  const shard = new Shard(matrix);
  [row, column].forEach(({ size }, side) =>
    check(op.equal(size, shard.shape[side]), message`the indices of a sparse operand must cover all of it`),
  );

  const stored = indexVariable("stored");
  const local = atEntries(shard, substitute(term, element, shard.values.element([stored])), row.index, column.index);
  const termAt = (ownRow: Expr, entry: Expr): Expr => substitute(local(ownRow, entry), stored, entry);
  const contraction = { shard, row, column, termAt };
  if (kept.includes(row)) return foldRows(contraction, kept, reduced);
  if (kept.includes(column)) {
    const [sums, place] = [scatterColumns(contraction, kept, reduced), kept.indexOf(column)];
    return compute(sizesOf(kept), (at) => sums.element([at[place], ...at.toSpliced(place, 1)]), denseSplit(term, kept));
  }
  const byRow = foldRows(
    contraction,
    [row, ...kept],
    reduced.filter((axis) => axis !== row),
  );
  const rows = axesOver([row.size], "r");
  return reduce("sum", sizesOf(kept), rows, (at) => byRow.element([...indicesOf(rows), ...at]));
}
