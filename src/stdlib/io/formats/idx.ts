/** IDX, the format of MNIST: two zero bytes, a type, a number of axes, their sizes and the elements, all big-endian. */
import type { DType } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import type { Reader } from "../format.js";
import { cutShort, readAt } from "../input.js";
import { arrayAt, readArray, storedBytes } from "../stored-array.js";

const types: Record<number, DType> = { 8: "uint8", 9: "int8", 11: "int16", 12: "int32", 13: "float32", 14: "float64" };

export const read: Reader = async (request) => {
  const { content } = request.file;
  const [, , code, rank = 0] = await readAt(content, 0, 4);
  const start = 4 + 4 * rank;
  const lead = await readAt(content, 0, start);
  if (lead.length < start) throw cutShort("its header");
  const shape = Array.from({ length: rank }, (_, axis) => lead.readUInt32BE(4 + 4 * axis));
  const array = await arrayAt(content, start, { element: { type: types[code], isBigEndian: true }, shape });
  // The signature is so short that only the right length shows this to be IDX.
  const end = start + storedBytes(array);
  const surplus = (await content.measure(end)) - end;
  if (surplus > 0)
    throw new TensorcError(`it starts as an IDX file, but is ${surplus} bytes longer than its header says`);
  return readArray(array, request);
};
