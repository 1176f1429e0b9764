import type { ArrayOf, DType } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { formatItem, formatShape } from "../arrays/format.js";
import type { TargetName } from "../devices/device.js";
import type { Communicator } from "../ranks/world.js";
import type { Tensor, Traits } from "../tensors/tensor.js";
import type { Dimension, Replicated, Split } from "../tensors/types.js";

/**
 * The dense tensors of which a sparse matrix is made, so that it passes through calls, loops and devices as they do.
 * All but `frame` and `starts` have one row for each shard, padded to the longest and one more.
 */
export interface Parts {
  /** It has no elements. Its shape is [0, rows, columns, entries], and its rows are split if the matrix's are. */
  readonly frame: Tensor;
  /** [2, shards + 1], replicated: the first row of each shard, and its first entry. */
  readonly starts: Tensor;
  /** Where each of the shard's rows starts among its entries. */
  readonly offsets: Tensor;
  readonly columns: Tensor;
  readonly values: Tensor;
  /** The rest is the plan for products. Each entry's place among the distinct columns that its shard names. */
  readonly slots: Tensor;
  /** The columns of this rank's standard share that the shards name, shard by shard, and then -1. */
  readonly wanted: Tensor;
  /** How many columns this shard asks of each rank, and how many each asks of it. */
  readonly asked: Tensor;
  readonly given: Tensor;
}

/** Rows on the host, in SciPy's terms. */
export interface CsrData {
  readonly shape: readonly [rows: number, columns: number];
  readonly indptr: BigInt64Array;
  readonly indices: Int32Array | BigInt64Array;
  readonly data: ArrayOf;
}

export function mapParts(parts: Parts, change: (part: Tensor, name: keyof Parts) => Tensor): Parts {
  const entries = Object.entries(parts) as [keyof Parts, Tensor][];
  return Object.fromEntries(entries.map(([name, part]) => [name, change(part, name)])) as unknown as Parts;
}

const ENTRIES_SHOWN = 20;

/** What `starts` holds, once it has been read. */
const knownStarts = new WeakMap<Tensor, number[]>();

/* eslint-disable @typescript-eslint/no-unused-vars -- the type parameters are for signatures */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merges into the class
export interface CsrMatrix<D, Shape, Layout> extends Traits<D, 2> {}

/**
 * A sparse matrix in compressed rows, replicated or split by rows. Each row's entries are sorted by column, and no
 * column occurs twice. In a signature its arguments are those of `Tensor`.
 * @example
 * type Links = CsrMatrix<"float32", ["n", "n"], Split<0>>;
 * sparse.csrMatrix([[0, 2], [3, 0]]).nnz; // 2
 */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging
export class CsrMatrix<
  D extends DType = DType,
  Shape extends readonly [Dimension, Dimension] = readonly [Dimension, Dimension],
  Layout extends Split<0> | Replicated = Split<0> | Replicated,
> {
  /** @internal Users call `sparse.csrMatrix`. */
  constructor(
    /** @internal */
    public parts: Parts,
    /** Whether its rows are cut as a tensor's are. One that was made with `isSplit` keeps the cut that it was given. */
    readonly balanced: boolean = true,
  ) {}

  get shape(): readonly [rows: number, columns: number] {
    return [this.parts.frame.shape[1], this.parts.frame.shape[2]];
  }

  get ndim(): 2 {
    return 2;
  }

  get dtype(): DType {
    return this.parts.values.dtype;
  }

  /** 0 if its rows are spread over the ranks, and null if each rank holds them all. */
  get split(): 0 | null {
    return this.parts.frame.split === null ? null : 0;
  }

  get device(): TargetName {
    return this.parts.frame.device;
  }

  get comm(): Communicator {
    return this.parts.frame.comm;
  }

  /** The number of stored entries. On `webgpu`, that of a result is NaN until `ready()` resolves. */
  get nnz(): number {
    return this.parts.frame.shape[3];
  }

  /** The number of entries that this rank holds. */
  get localNnz(): number {
    return this.isDistributed() ? ownRun(this, 1)[1] : this.nnz;
  }

  /** The shape of this rank's rows. */
  get localShape(): readonly [rows: number, columns: number] {
    return this.isDistributed() ? [ownRun(this, 0)[1], this.shape[1]] : this.shape;
  }

  /** Whether it is split, and over more than one rank. */
  isDistributed(): boolean {
    return this.split !== null && this.comm.size > 1;
  }

  /** How many entries each rank holds of a split matrix, and how many come before them. It does not communicate. */
  countsDisplsNnz(): [counts: number[], displacements: number[]] {
    if (this.split === null) throw new TensorcError("countsDisplsNnz needs a split matrix, but this one is replicated");
    const starts = this.isDistributed() ? startsOf(this, 1) : [0, this.nnz];
    return [starts.slice(1).map((end, rank) => end - starts[rank]), starts.slice(0, -1)];
  }

  /** Waits until the matrix is computed, and throws any error that was found in its data. */
  async ready(): Promise<this> {
    const { parts } = this;
    await Promise.all((Object.values(parts) as Tensor[]).map((part) => part.ready()));
    if (this.isDistributed()) knownStarts.set(parts.starts, Array.from(await parts.starts.data<"int64">(), Number));
    return this;
  }

  /** A copy of this rank's rows. */
  async localData(): Promise<CsrData> {
    const { offsets, columns, values } = (await this.ready()).parts;
    return trimmed(this, await Promise.all([offsets.localData(), columns.localData(), values.localData()]));
  }

  localDataSync(): CsrData {
    const { offsets, columns, values } = this.parts;
    return trimmed(this, [offsets.localDataSync(), columns.localDataSync(), values.localDataSync()]);
  }

  /** The same matrix on another device. */
  to(device: TargetName): this {
    return new CsrMatrix(
      mapParts(this.parts, (part) => part.to(device)),
      this.balanced,
    ) as this;
  }

  /** Frees the memory now, which the collector would do later. */
  dispose(): void {
    for (const part of Object.values(this.parts) as Tensor[]) part.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Shape, dtype, split, and the first entries that this rank has at hand. It never communicates or waits. */
  toString(): string {
    const head = `CsrMatrix ${this.dtype} ${formatShape(this.shape)}, ${this.nnz} stored${this.split === 0 ? ", split 0" : ""}`;
    const { offsets, columns, values } = this.parts;
    const [indptr, indices, data] = [offsets, columns, values].map((part) => part.elementsAtHand);
    if (!indptr || !indices || !data) return head;
    const [first, count] = this.isDistributed() ? ownRun(this, 0) : [0, this.shape[0]];
    const held = this.isDistributed()
      ? `; rank ${this.comm.rank} of ${this.comm.size} holds rows ${first}:${first + count}`
      : "";
    const lines = [`${head}, on ${this.device}${held}`];
    for (let entry = 0, row = 0; entry < Math.min(this.localNnz, ENTRIES_SHOWN); entry++) {
      while (indptr[row + 1] <= entry) row++;
      lines.push(`  (${first + row}, ${indices[entry]})  ${formatItem(this.dtype, data, entry)}`);
    }
    return [...lines, ...(this.localNnz > ENTRIES_SHOWN ? ["  ..."] : [])].join("\n");
  }

  /** JavaScript's own operators would turn a matrix into NaN or text without a word. */
  valueOf(): never {
    const hint = "Here, call a function, such as sparse.add(a, b).";
    throw new TensorcError("operators work on sparse matrices only in .tensor.ts files", undefined, hint);
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

/** The first row (0) or entry (1) of each shard, and then the end of the last. */
export function startsOf(matrix: CsrMatrix, kind: 0 | 1): number[] {
  const { starts } = matrix.parts;
  if (!knownStarts.has(starts)) {
    if (starts.placement.device.remote?.isAsynchronous) {
      throw new TensorcError(
        "the ranks' shares of this matrix are not known yet",
        undefined,
        "Await its ready() first.",
      );
    }
    knownStarts.set(starts, Array.from(starts.dataSync<"int64">(), Number));
  }
  return (knownStarts.get(starts) as number[]).slice(kind * starts.shape[1], (kind + 1) * starts.shape[1]);
}

function ownRun(matrix: CsrMatrix, kind: 0 | 1): [start: number, length: number] {
  const [start, end] = startsOf(matrix, kind).slice(matrix.comm.rank);
  return [start, end - start];
}

function trimmed(matrix: CsrMatrix, [offsets, columns, values]: readonly ArrayOf[]): CsrData {
  const { localShape: shape, localNnz } = matrix;
  return {
    shape,
    indptr: offsets.subarray(0, shape[0] + 1) as BigInt64Array,
    indices: columns.subarray(0, localNnz) as Int32Array,
    data: values.subarray(0, (localNnz * values.length) / columns.length),
  };
}
