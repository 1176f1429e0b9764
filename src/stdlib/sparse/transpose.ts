/** Transposes a sparse matrix, by a stable counting sort of its entries by column. */
import { Assembly } from "../../compiler/sparse/assemble.js";
import { ONE_RANK, type Shard, indexAt, offsetsFrom, sizeAt } from "../../compiler/sparse/shard.js";
import {
  type Expr,
  type TracedTensor,
  ZERO,
  cast,
  choose,
  compute,
  constant,
  fromExpr,
  op,
  reduce,
  reshaped,
  routeRows,
  scatter,
} from "../../compiler/trace/index.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { checkShortColumns } from "./convert.js";
import { tally } from "./tally.tensor.js";

const MAX_CHUNKS = 256;

/** The lists, all as long as `keys`, sorted by those, which lie in `span`. Equal keys keep their order. */
function sortByKey(lists: readonly TracedTensor[], keys: TracedTensor, span: { start: Expr; length: Expr }) {
  const [length] = keys.sizes;
  const range = span.length;
  const keyOf = (item: Expr): Expr => op.sub(indexAt(keys, item), span.start);
  // Each chunk has a tally of its own. Together they take no more room than the lists do.
  const chunks = op.clamp(op.floordiv(length, op.maximum(range, 1)), 1, MAX_CHUNKS);
  const size = op.maximum(op.ceildiv(length, chunks), 1);
  const cut = { chunks: fromExpr(chunks), chunkSize: fromExpr(size) };
  const [tallies, ordinals] = tally(keys, fromExpr(span.start), fromExpr(range), cut);
  const byKey = compute([range, chunks], ([key, chunk]) => tallies.element([chunk, key]));
  const flat = reshaped(byKey, [op.mul(range, chunks)]);
  const starts = offsetsFrom(flat.sizes[0], (at) => flat.element([at]));
  const places = compute([length], ([item]) => {
    const start = starts.element([op.add(op.mul(keyOf(item), chunks), op.floordiv(item, size))]);
    return op.add(start, cast(ordinals.element([item]), "int64"));
  });
  return {
    counts: reduce("sum", [range], [chunks], (at, chunk) => cast(byKey.element([...at, ...chunk]), "int64")),
    sorted: lists.map((list) =>
      scatter(
        "replace",
        compute([length], () => constant(0, list.dtype)),
        [length],
        ([item]) => ({
          subscripts: [indexAt(places, item)],
          term: list.element([item]),
        }),
      ),
    ),
  };
}

/** The rank whose standard share of `length` holds an index. */
function ownerOf(index: Expr, length: Expr): Expr {
  const [short, longOnes] = [op.floordiv(length, op.RANKS), op.remainder(length, op.RANKS)];
  return op.maximum(op.floordiv(index, op.add(short, 1)), op.floordiv(op.sub(index, longOnes), short));
}

export function transposed(shard: Shard): CsrMatrix {
  const [height, width] = shard.shape;
  checkShortColumns("transpose", height);
  const [count, rows] = [sizeAt(shard.offsets, shard.count), shard.rowOfEachEntry()];
  const own = [
    compute([count], (at) => shard.columns.element(at)),
    compute([count], ([entry]) => cast(op.add(shard.span.start, indexAt(rows, entry)), "int32")),
    compute([count], (at) => shard.values.element(at)),
  ];
  // Entries arrive in the order of their senders, and so still in that of their rows.
  const sendToOwners = (): TracedTensor[] => {
    const owners = compute([count], ([entry]) => cast(ownerOf(indexAt(own[0], entry), width), "int32"));
    const { counts, sorted } = sortByKey(own, owners, { start: ZERO, length: op.RANKS });
    return sorted.map((list) => routeRows(list, counts, op.mul(shard.room, op.RANKS)));
  };
  const [columns, ...moved] = shard.isSplit ? choose(ONE_RANK, () => own, sendToOwners) : own;
  const span = shard.isSplit ? op.shardOf(width) : { start: ZERO, length: width };
  const { counts, sorted } = sortByKey(moved, columns, span);
  return new Assembly([width, height], shard.matrix.split, (row) => counts.element([row])).copy(sorted[0], sorted[1]);
}
