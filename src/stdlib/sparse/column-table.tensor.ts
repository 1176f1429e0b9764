/** The columns of one sparse row, in a hash table. Its memory follows the row, not the matrix's width. */
import type { DType } from "../../ir/dtype.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { zeros } from "../creation.js";

/** Even a short row gets so many bits of table: that still fits the first-level cache, and collisions are rare. */
const LEAST_BITS = 10;
/** 2³² over the golden ratio, which spreads neighbouring columns evenly. */
const SPREAD = 0x9e3779b9;

/** The memory of the tables of a run of rows. */
export interface Slots {
  readonly stamps: Tensor;
  readonly keys: Tensor;
}

/** How many slots do for rows of at most so many columns. */
export function slotsFor(most: number): number {
  return Math.max(4 * most, 2 ** LEAST_BITS);
}

export function emptySlots(count: number, columnType: DType): Slots {
  return { stamps: zeros([count], { dtype: "uint32" }), keys: zeros([count], { dtype: columnType }) };
}

/** A slot is in use if it bears the table's stamp, so nothing is cleared between rows. */
export class ColumnTable {
  private readonly size: number;
  private readonly bits: number;

  /** An empty table for at most so many columns. `stamp` is above 0, and new to these slots. */
  constructor(
    private readonly slots: Slots,
    private readonly stamp: number,
    most: number,
  ) {
    let size = 2 ** LEAST_BITS;
    let bits = LEAST_BITS;
    for (; size < 2 * most; bits++) size *= 2;
    this.size = size;
    this.bits = bits;
  }

  isUsed(slot: number): boolean {
    return Number(this.slots.stamps[slot]) === this.stamp;
  }

  use(slot: number): void {
    this.slots.stamps[slot] = this.stamp;
  }

  /** Puts a column into the unused slot that `slotFor` gave. */
  put(slot: number, column: Tensor): void {
    this.use(slot);
    this.slots.keys[slot] = column;
  }

  /** The slot that holds the column, or else the unused one where it belongs. */
  slotFor(column: Tensor): number {
    return this.probe(column, (slot) => this.isUsed(slot) && this.slots.keys[slot] !== column);
  }

  /** The slot of a column that is in the table. */
  find(column: Tensor): number {
    return this.probe(column, (slot) => this.slots.keys[slot] !== column);
  }

  private probe(column: Tensor, isTaken: (slot: number) => boolean): number {
    const word = (column.dtype === "int32" ? column : column ^ (column >> 32)).astype("uint32");
    let slot = Number((word * SPREAD) >> (32 - this.bits));
    while (isTaken(slot)) slot = slot + 1 < this.size ? slot + 1 : 0;
    return slot;
  }
}
