/** Safetensors: the length of a JSON header, the header, and the arrays' elements with no gap between them. */
import { bytesOf } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import { elementCount } from "../../../runtime/arrays/shard.js";
import { isPlainObject } from "../../../runtime/tensors/options.js";
import { readArchive } from "../archive.js";
import type { StoredType } from "../element-type.js";
import type { OutgoingArray, Reader, Writer } from "../format.js";
import { type InputFile, cutShort, readAt } from "../input.js";
import { type StoredArray, arrayAt, storedBytes } from "../stored-array.js";

const LENGTH_BYTES = 8;
/** The format's own limit. */
const MAX_HEADER_BYTES = 100_000_000;
const METADATA = "__metadata__";

const typeCodes: Partial<Record<StoredType, string>> = {
  bool: "BOOL",
  int8: "I8",
  int16: "I16",
  int32: "I32",
  int64: "I64",
  uint8: "U8",
  uint16: "U16",
  uint32: "U32",
  uint64: "U64",
  float16: "F16",
  bfloat16: "BF16",
  float32: "F32",
  float64: "F64",
  complex64: "C64",
};

interface Entry {
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly data_offsets: readonly [number, number];
}

const damaged = (what: string): TensorcError => new TensorcError(`its header is damaged: ${what}`);
const isCounts = (value: unknown): value is number[] =>
  Array.isArray(value) && value.every((count) => Number.isSafeInteger(count) && count >= 0);

function isEntry(value: unknown): value is Entry {
  if (!isPlainObject(value)) return false;
  const { dtype, shape, data_offsets: range } = value;
  return typeof dtype === "string" && isCounts(shape) && isCounts(range) && range.length === 2 && range[0] <= range[1];
}

function parseEntries(text: string): Map<string, Entry> {
  let header: Record<string, unknown>;
  try {
    header = JSON.parse(text) as Record<string, unknown>;
  } catch {
    throw damaged("it is not JSON");
  }
  const entries = new Map<string, Entry>();
  for (const [name, entry] of Object.entries(header)) {
    if (name === METADATA) continue;
    if (!isEntry(entry)) throw damaged(`${describe(name)} has no valid dtype, shape and offsets`);
    entries.set(name, entry);
  }
  return entries;
}

function checkCoverage(entries: Map<string, Entry>, dataBytes: number): void {
  const ranges = [...entries.values()].map((entry) => entry.data_offsets).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  if (ranges.some(([start], at) => start !== (ranges[at - 1]?.[1] ?? 0)))
    throw damaged("arrays overlap or leave a gap");
  const claimed = ranges.at(-1)?.[1] ?? 0;
  if (claimed === dataBytes) return;
  throw new TensorcError(
    `the file is cut short or damaged: its header claims ${claimed} bytes, but ${dataBytes} follow`,
  );
}

async function readHeader({ content, size }: InputFile): Promise<{ entries: Map<string, Entry>; start: number }> {
  const lead = await readAt(content, 0, LENGTH_BYTES + 1);
  if (lead.length <= LENGTH_BYTES) throw cutShort("its header");
  if (lead.toString("latin1", LENGTH_BYTES) !== "{")
    throw new TensorcError("it does not start as a .safetensors file does");
  const length = Number(lead.readBigUInt64LE());
  if (length > MAX_HEADER_BYTES) throw damaged(`it claims to be ${length} bytes long`);
  const start = LENGTH_BYTES + length;
  if (start > size) throw cutShort("its header");
  const entries = parseEntries((await readAt(content, LENGTH_BYTES, length)).toString());
  checkCoverage(entries, size - start);
  return { entries, start };
}

export const read: Reader = async (request) => {
  const { entries, start } = await readHeader(request.file);
  const open = async (name: string): Promise<StoredArray | undefined> => {
    const entry = entries.get(name);
    if (!entry) return undefined;
    const type = (Object.keys(typeCodes) as StoredType[]).find((each) => typeCodes[each] === entry.dtype);
    if (!type) throw new TensorcError(`it holds elements of type ${describe(entry.dtype)}, which a tensor cannot hold`);
    const header = { element: { type }, shape: entry.shape };
    const [from, to] = entry.data_offsets;
    if (storedBytes(header) !== to - from)
      throw damaged(`the shape takes ${storedBytes(header)} bytes, not ${to - from}`);
    return arrayAt(request.file.content, start + from, header);
  };
  return readArchive({ names: () => [...entries.keys()], open }, request);
};

function headerOf(arrays: readonly OutgoingArray[]): Buffer {
  let end = 0;
  const entries = arrays.map(({ name, dtype, shape }): [string, Entry] => {
    const code = typeCodes[dtype];
    if (name === METADATA) throw new TensorcError(`the format keeps the name ${METADATA} for itself`);
    if (!code) throw new TensorcError(`the format has no ${dtype}`, undefined, "Use .npz, or convert to complex64.");
    return [name, { dtype: code, shape, data_offsets: [end, (end += elementCount(shape) * bytesOf(dtype))] }];
  });
  const text = JSON.stringify(Object.fromEntries(entries));
  const length = Math.ceil(Buffer.byteLength(text) / LENGTH_BYTES) * LENGTH_BYTES;
  const header = Buffer.alloc(LENGTH_BYTES + length, " ");
  header.writeBigUInt64LE(BigInt(length));
  header.write(text, LENGTH_BYTES);
  return header;
}

async function* chunksOf(arrays: readonly OutgoingArray[]): AsyncGenerator<Uint8Array> {
  yield headerOf(arrays);
  for (const array of arrays) yield* array.pieces();
}

/** The widest elements go first, so that each array is aligned for readers that map the file. */
export const write: Writer = ({ file, arrays }) =>
  file.write(chunksOf(arrays.toSorted((a, b) => bytesOf(b.dtype) - bytesOf(a.dtype))));
