import { bytesOf } from "../../ir/dtype.js";
import { elementCount } from "../../runtime/arrays/shard.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { windowOf } from "./part.js";

/** Gives a function that takes the next elements of this rank's part in column-major order, and puts each in place. */
export function columnMajorWriter(tensor: Tensor): (elements: Uint8Array) => void {
  const shape = tensor.localShape;
  const size = bytesOf(tensor.dtype);
  // Moved as integers, since a float's NaN may change on the way.
  const Words = size === 1 ? Uint8Array : size === 2 ? Uint16Array : Uint32Array;
  const words = size / Words.BYTES_PER_ELEMENT;
  const wordsAt = ({ buffer, byteOffset }: Uint8Array, count: number) =>
    new Words(buffer as ArrayBuffer, byteOffset, count * words);

  const target = wordsAt(windowOf(tensor, 0, 0), elementCount(shape));
  const strides = shape.map((_, axis) => elementCount(shape.slice(axis + 1)) * words);
  const index = shape.map(() => 0);
  let place = 0;

  return (elements) => {
    const source = wordsAt(elements, elements.length / size);
    for (let at = 0; at < source.length; at += words) {
      for (let word = 0; word < words; word++) target[place + word] = source[at + word];
      for (let axis = 0; axis < shape.length; axis++) {
        place += strides[axis];
        if (++index[axis] < shape[axis]) break;
        place -= shape[axis] * strides[axis];
        index[axis] = 0;
      }
    }
  };
}
