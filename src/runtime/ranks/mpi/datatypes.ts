/** Describes regions and reductions to MPI, in pieces that its 32-bit counts can hold. */
import { bytesOf, isInexact, partOf } from "../../../ir/dtype.js";
import { type Region, coalesce, piecesOf } from "../../arrays/box.js";
import { ffi } from "../../system/native-library.js";
import type { Segment } from "../group.js";
import { type Handle, type Mpi, type Slot, filled, resultOf, valueIn } from "./api.js";
import { combineInto } from "./combine.js";

/** Tests lower it. */
export const limits = { pieceBytes: 2 ** 30 };

/** How to reduce `bytes` of memory from `offset` in one call. */
export interface ReductionPiece {
  readonly offset: number;
  readonly bytes: number;
  readonly count: number;
  readonly type: Handle;
  readonly op: Handle;
}

/** What one item of each of our reducible datatypes holds. It is all that MPI tells our operation. */
const contents = new Map<Handle, readonly Segment[]>();
let ownOp: Handle | undefined;

function operationOf(mpi: Mpi): Handle {
  if (ownOp !== undefined) return ownOp;
  const koffi = ffi();
  const combine = (earlier: bigint, later: bigint, count: bigint, type: bigint): void => {
    const items = koffi.decode(count, "int") as number;
    const item = contents.get(Number(koffi.decode(type, mpi.handleType))) as Segment[];
    // An item of several segments is a whole message, so it comes alone.
    const segments = item.map((segment) => ({ ...segment, count: segment.count * items }));
    const [a, b] = [earlier, later].map((address) => new Uint8Array(koffi.view(address, lengthOf(segments))));
    if (items > 0) combineInto(a, b, segments);
  };
  const callback = koffi.register(combine, koffi.pointer(koffi.proto("void", Array(4).fill("void *") as string[])));
  // Declared not to commute, so that all ranks combine in the order of the ranks.
  return (ownOp = resultOf((op) => mpi.Op_create(callback, 0, op)));
}

const lengthOf = (segments: readonly Segment[]): number =>
  segments.reduce((sum, { dtype, count }) => sum + count * bytesOf(dtype), 0);

/** Lists of segments, of a piece's bytes at most. */
function cutSegments(segments: readonly Segment[]): Segment[][] {
  const pieces: Segment[][] = [];
  let room = 0;
  for (const { dtype, combiner, count: all } of segments) {
    for (let left = all; left > 0;) {
      if (room < bytesOf(dtype)) {
        pieces.push([]);
        room = limits.pieceBytes;
      }
      const count = Math.min(left, Math.floor(room / bytesOf(dtype)));
      pieces[pieces.length - 1].push({ dtype, combiner, count });
      left -= count;
      room -= count * bytesOf(dtype);
    }
  }
  return pieces;
}

/** The datatypes of one collective. */
export class Datatypes {
  readonly #made: Slot[] = [];

  constructor(private readonly mpi: Mpi) {}

  /** The address, count and datatype of each piece of a region. */
  *pieces(region: Region): Generator<[Uint8Array, number, Handle]> {
    for (const piece of piecesOf(region, limits.pieceBytes)) {
      const { memory, offset, lengths, strides } = coalesce(piece);
      let count = lengths[lengths.length - 1];
      let type = this.mpi.BYTE;
      for (let axis = lengths.length - 2; axis >= 0; axis--) {
        type = this.#make((made) => this.mpi.Type_create_hvector(lengths[axis], count, strides[axis], type, made));
        count = 1;
      }
      yield [memory.subarray(offset), count, type];
    }
  }

  reductions(segments: readonly Segment[]): ReductionPiece[] {
    let end = 0;
    return cutSegments(segments).map((piece) => {
      const bytes = lengthOf(piece);
      const { type, op, itemBytes } = this.#reducible(piece);
      return { offset: (end += bytes) - bytes, bytes, count: bytes / itemBytes, type, op };
    });
  }

  #reducible(segments: readonly Segment[]): { type: Handle; op: Handle; itemBytes: number } {
    const { mpi } = this;
    const [{ dtype, combiner }] = segments;
    const isUniform = segments.every((other) => other.dtype === dtype && other.combiner === combiner);
    if (isUniform && combiner === "sum" && isInexact(dtype)) {
      const itemBytes = bytesOf(partOf(dtype));
      return { type: partOf(dtype) === "float32" ? mpi.FLOAT : mpi.DOUBLE, op: mpi.SUM, itemBytes };
    }
    const item = isUniform ? [{ dtype, combiner, count: 1 }] : segments;
    const type = this.#make((made) => mpi.Type_contiguous(lengthOf(item), mpi.BYTE, made));
    contents.set(type, item);
    return { type, op: operationOf(mpi), itemBytes: lengthOf(item) };
  }

  #make(create: (made: Slot) => void): Handle {
    const slot = filled(create);
    this.mpi.Type_commit(slot);
    this.#made.push(slot);
    return valueIn(slot);
  }

  free(): void {
    for (const slot of this.#made.splice(0)) {
      contents.delete(valueIn(slot));
      this.mpi.Type_free(slot);
    }
  }
}
