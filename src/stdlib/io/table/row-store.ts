import { type ArrayOf, type DType, bytesOf, dtypes, isComplex } from "../../../ir/dtype.js";
import { bytesIn } from "../../../runtime/arrays/elements.js";
import type { Tensor } from "../../../runtime/tensors/tensor.js";
import { checkFitsInMemory, windowOf } from "../part.js";

const BLOCK_BYTES = { first: 2 ** 12, most: 2 ** 22 };

/** Rows whose number is not known until the last. They are kept in blocks, so that growing copies nothing. */
export class RowStore {
  /** The next row goes to `block`, from `offset`. It counts once it is committed. */
  block: ArrayOf;
  offset = 0;
  /** How many of a block's entries an element takes. */
  readonly stride: number;
  readonly #full: ArrayOf[] = [];
  #bytes = 0;

  constructor(
    private readonly dtype: DType,
    private readonly width: number,
  ) {
    this.stride = isComplex(dtype) ? 2 : 1;
    this.block = this.#newBlock();
  }

  commit(): void {
    this.offset += this.width * this.stride;
    if (this.offset < this.block.length || this.width === 0) return;
    this.#full.push(this.block);
    this.block = this.#newBlock();
    this.offset = 0;
  }

  moveInto(tensor: Tensor): void {
    let first = 0;
    for (const block of [...this.#full.splice(0), this.block.subarray(0, this.offset)]) {
      const count = block.length / this.stride;
      windowOf(tensor, first, count).set(bytesIn(block));
      first += count;
    }
  }

  #newBlock(): ArrayOf {
    const rowBytes = this.width * bytesOf(this.dtype);
    const rows = Math.ceil(Math.min(Math.max(this.#bytes, BLOCK_BYTES.first), BLOCK_BYTES.most) / (rowBytes || 1));
    this.#bytes += rows * rowBytes;
    // In the end the rows exist twice, here and in the tensor.
    checkFitsInMemory(2 * this.#bytes);
    return new dtypes[this.dtype].array(rows * this.width * this.stride);
  }
}
