/** NumPy's .npy: a signature, a version, a Python dictionary as text, and the elements. */
import { type DTypeKind, bytesOf, findDType, kindOf } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import type { ElementType } from "../element-type.js";
import type { OutgoingArray, Reader, Writer } from "../format.js";
import { type Content, cutShort, readAt } from "../input.js";
import { type ArrayHeader, type StoredArray, arrayAt, readArray, storedBytes } from "../stored-array.js";
import { CR } from "../text.js";

const SIGNATURE = "\x93NUMPY";
const ALIGNMENT = 64;
const MAX_HEADER_BYTES = 2 ** 20;

const kindCodes: Record<DTypeKind, string> = { bool: "b", signed: "i", unsigned: "u", float: "f", complex: "c" };
const foreignCodes: Record<string, string> = {
  O: "pickled Python objects",
  S: "text",
  U: "text",
  M: "dates",
  m: "time spans",
  V: "raw records",
};

function parseElementType(descr: string): ElementType {
  const [, order, code = "", size] = /^([<>|=]?)([a-zA-Z])(.*)$/.exec(descr) ?? [];
  const kind = (Object.keys(kindCodes) as DTypeKind[]).find((each) => kindCodes[each] === code);
  const type = code + size === "f2" ? "float16" : kind && findDType(kind, Number(size));
  if (type) return { type, isBigEndian: order === ">" };
  throw new TensorcError(
    `it holds ${foreignCodes[code] ?? "elements"} (${describe(descr)}), which a tensor cannot hold`,
  );
}

function parseHeader(text: string): ArrayHeader {
  const field = (key: string, value: string): string => {
    const match = new RegExp(`['"]${key}['"]\\s*:\\s*${value}\\s*[,}]`).exec(text);
    if (!match) throw new TensorcError(`its header is damaged: it has no valid ${key}`);
    return match[1];
  };
  if (/['"]descr['"]\s*:\s*\[/.test(text)) {
    throw new TensorcError("it holds a structured array, which a tensor cannot hold", undefined, "Save each field.");
  }
  // Python 2 wrote long integers with an L.
  const sizes = field("shape", String.raw`\(\s*((?:\d+L?\s*,\s*){0,64}(?:\d+L?\s*)?)\)`).match(/\d+/g) ?? [];
  return {
    element: parseElementType(field("descr", `['"]([^'"]*)['"]`)),
    shape: sizes.map(Number),
    isColumnMajor: field("fortran_order", "(True|False)") === "True",
  };
}

/** The dictionary, and where the elements start. */
async function readHeader(content: Content): Promise<{ text: string; end: number }> {
  const lead = await readAt(content, 0, 12);
  if (!SIGNATURE.startsWith(lead.toString("latin1", 0, 6)))
    throw new TensorcError("it does not start as a .npy file does");
  if (lead.length < 12) throw cutShort("its header");
  const [major, minor] = lead.subarray(6);
  if (major < 1 || major > 3 || minor !== 0) {
    throw new TensorcError(`it has version ${major}.${minor} of the .npy format, but only 1.0, 2.0 and 3.0 are known`);
  }
  const [start, length] = major === 1 ? [10, lead.readUInt16LE(8)] : [12, lead.readUInt32LE(8)];
  if (length > MAX_HEADER_BYTES) throw new TensorcError(`its header is damaged: it claims to be ${length} bytes long`);
  const text = await readAt(content, start, length);
  if (text.length < length) throw cutShort("its header");
  // The header ends in LF. A CR in its place has pushed that on, and every element with it.
  if (text.at(-1) === CR) {
    throw new TensorcError(
      "it is damaged: its line ends were converted to CRLF",
      undefined,
      "Copy it again as binary.",
    );
  }
  return { text: text.toString("latin1"), end: start + length };
}

export async function openNpy(content: Content): Promise<StoredArray & { readonly end: number }> {
  const { text, end } = await readHeader(content);
  const header = parseHeader(text);
  return { ...(await arrayAt(content, end, header)), end: end + storedBytes(header) };
}

const MAX_WORD_BYTES = 64;

/** The content, if it is text: a short word in ASCII. */
export async function readWord(content: Content): Promise<string | undefined> {
  const { text, end } = await readHeader(content);
  if (!/['"][<>|][SU]\d+['"]/.test(text)) return undefined;
  return (await readAt(content, end, MAX_WORD_BYTES)).toString("latin1").replaceAll("\0", "");
}

export const wordAsNpy = (word: string): Buffer =>
  Buffer.concat([headerOf(`|S${word.length}`, []), Buffer.from(word, "latin1")]);

export const npyHeader = ({ dtype, shape }: Pick<OutgoingArray, "dtype" | "shape">): Buffer =>
  headerOf(`${bytesOf(dtype) === 1 ? "|" : "<"}${kindCodes[kindOf(dtype)]}${bytesOf(dtype)}`, shape);

/** Version 1.0, whose 16-bit length is enough for any shape that we have. */
function headerOf(descr: string, shape: readonly number[]): Buffer {
  const sizes = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const text = `${SIGNATURE}\x01\x00\x00\x00{'descr': '${descr}', 'fortran_order': False, 'shape': (${sizes}), }`;
  const header = Buffer.from(`${text.padEnd(Math.ceil((text.length + 1) / ALIGNMENT) * ALIGNMENT - 1)}\n`, "latin1");
  header.writeUInt16LE(header.length - 10, 8);
  return header;
}

export async function* npyChunks(array: OutgoingArray): AsyncGenerator<Uint8Array> {
  yield npyHeader(array);
  yield* array.pieces();
}

export const read: Reader = async (request) => {
  const { content } = request.file;
  const array = await openNpy(content);
  const surplus = (await content.measure(array.end)) - array.end;
  if (surplus > 0) request.warn("surplus", `${surplus} bytes after the array were not read`);
  return readArray(array, request);
};

export const write: Writer = ({ file, arrays }) => file.write(npyChunks(arrays[0]));
