/**
 * HDF5, through h5wasm. Its low-level calls move raw bytes, where the high-level ones would make an object of each
 * complex number and could not write an array in pieces.
 */
import { resolve } from "node:path";
import type { Metadata } from "h5wasm/node";
import { type DType, bytesOf, findDType, isComplex, isFloat, kindOf, partOf } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import { elementCount } from "../../../runtime/arrays/shard.js";
import { readArchive } from "../archive.js";
import type { ElementType, StoredType } from "../element-type.js";
import type { OutgoingArray, Reader, Writer } from "../format.js";
import { type StoredArray, storedBytes } from "../stored-array.js";

type Library = Awaited<(typeof import("h5wasm/node"))["ready"]>;

const [INTEGER, FLOAT, STRING, COMPOUND, ENUM] = [0, 1, 3, 6, 8];
/** h5py stores booleans as an enumeration, which h5wasm cannot write. Ours are bytes with this attribute. */
const BOOL_ATTRIBUTE = "tensorc_bool";
const WINDOW_BYTES = { least: 2 ** 25, most: 2 ** 28 };
const CHUNK_BYTES = 2 ** 20;

async function loadLibrary(): Promise<Library> {
  const h5wasm = await import("h5wasm/node").catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new TensorcError("HDF5 needs the package h5wasm", undefined, "Install it with: npm install h5wasm");
  });
  return h5wasm.ready;
}

/** An open file. */
class Hdf5File {
  readonly #id: bigint;

  constructor(
    readonly library: Library,
    path: string,
    mode: number,
  ) {
    this.#id = this.call(() => library.open(resolve(path), mode, false, -1, -1));
  }

  /** Left to itself, HDF5 prints its errors and carries on. Of its stack of them, the last has the cause. */
  call<T>(work: (id: bigint) => T): T {
    this.library.activate_throwing_error_handler();
    try {
      return work(this.#id);
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      const causes = [...message.matchAll(/#\d+: .*? in \w+\(\): (.*)/g)].map((match) => match[1]);
      const filter = causes.find((cause) => cause.includes("filter"));
      throw new TensorcError(`HDF5 reports: ${filter ?? causes.at(-1) ?? message}`);
    } finally {
      this.library.deactivate_throwing_error_handler();
    }
  }

  typeOf(name: string): number {
    return this.call((id) => this.library.get_type(id, name));
  }

  /** Moves elements, from the one at `first` in row-major order, between a dataset and `bytes`. */
  transfer(way: "get" | "set", name: string, { shape, size }: Extent, first: number, bytes: Uint8Array): void {
    const { library } = this;
    const address = library._malloc(bytes.length) >>> 0;
    if (address === 0) throw new TensorcError("h5wasm is out of memory");
    try {
      if (way === "set") library.HEAPU8.set(bytes, address);
      for (const { position, start, count } of boxesOf(shape, first, first + bytes.length / size)) {
        const [counts, starts] = [count, start].map((list) => (shape.length > 0 ? list.map(BigInt) : null));
        const at = BigInt(address + (position - first) * size);
        this.call((id) => library[`${way}_dataset_data`](id, name, counts, starts, counts?.map(() => 1n) ?? null, at));
      }
      if (way === "get") bytes.set(library.HEAPU8.subarray(address, address + bytes.length));
    } finally {
      library._free(address);
    }
  }

  async use<T>(work: () => Promise<T>): Promise<T> {
    const close = (): number => this.call((id) => this.library.close_file(id));
    const result = await work().catch((error: unknown) => {
      try {
        close();
      } catch {
        // The first error is the one that explains.
      }
      throw error;
    });
    close();
    return result;
  }
}

interface Extent {
  readonly shape: readonly number[];
  /** Of an element, in bytes. */
  readonly size: number;
}

/** Cuts a range of row-major positions into boxes, which are all that HDF5 can address. */
function* boxesOf(shape: readonly number[], first: number, end: number) {
  const strides = shape.map((_, axis) => elementCount(shape.slice(axis + 1)));
  for (let position = first; position < end;) {
    const start = strides.map((stride, axis) => Math.floor(position / stride) % shape[axis]);
    const outermost = strides.findIndex((stride) => position % stride === 0 && position + stride <= end);
    const count = shape.map((size, axis) =>
      axis < outermost ? 1 : Math.min(size - start[axis], Math.floor((end - position) / strides[axis])),
    );
    yield { position, start, count };
    position += elementCount(count);
  }
}

function storedTypeOf({ type, size, signed, enum_type, compound_type }: Metadata): StoredType | undefined {
  const isBool =
    size === 1 &&
    Object.keys(enum_type?.members ?? {})
      .sort()
      .join() === "FALSE,TRUE";
  if (isBool) return "bool";
  if (type === INTEGER || type === ENUM) return findDType(signed ? "signed" : "unsigned", size);
  if (type === FLOAT) return size === 2 ? "float16" : findDType("float", size);
  const members = compound_type?.members ?? [];
  const isPairOfFloats = members.every(
    (part, at) => part.type === FLOAT && 2 * part.size === size && part.offset === at * part.size,
  );
  const hasComplexNames = /^(r,i|re,im|real,imag)$/i.test(members.map(({ name }) => name).join());
  return isPairOfFloats && hasComplexNames ? findDType("complex", size) : undefined;
}

function elementTypeOf(metadata: Metadata, attributes: readonly string[]): ElementType {
  const type = storedTypeOf(metadata);
  if (type === "uint8" && attributes.includes(BOOL_ATTRIBUTE)) return { type: "bool" };
  // HDF5 itself turns big-endian elements round.
  if (type) return { type };
  const what = metadata.type === STRING ? "text" : metadata.type === COMPOUND ? "records" : "elements of a type";
  throw new TensorcError(`it holds ${what} that a tensor cannot hold`);
}

function openDataset(file: Hdf5File, name: string): StoredArray | undefined {
  const { library } = file;
  if (name === "" || file.typeOf(name) !== library.H5G_DATASET) return undefined;
  const metadata = file.call((id) => library.get_dataset_metadata(id, name));
  const { shape, size, chunks } = metadata;
  if (!shape) throw new TensorcError("it has no shape and no elements");
  const element = elementTypeOf(
    metadata,
    file.call((id) => library.get_attribute_names(id, name)),
  );
  storedBytes({ element, shape });
  // A chunk is unpacked anew for each window that touches it, so a window takes in whole layers of chunks.
  const layerBytes = Math.max(1, (chunks?.[0] ?? 1) * elementCount(shape.slice(1)) * size);
  const windowBytes = Math.min(Math.ceil(WINDOW_BYTES.least / layerBytes) * layerBytes, WINDOW_BYTES.most);
  return {
    element,
    shape,
    windowBytes,
    read: async (first, into) => file.transfer("get", name, { shape, size }, first, into),
  };
}

export const read: Reader = async (request) => {
  const library = await loadLibrary();
  const file = new Hdf5File(library, request.file.path, library.H5F_ACC_RDONLY);
  const names = (): string[] =>
    file.call((id) => library.get_names(id, "/", true)).filter((name) => file.typeOf(name) === library.H5G_DATASET);
  return file.use(() => readArchive({ names, open: async (name) => openDataset(file, name) }, request));
};

/** As h5py has it, a complex number is a record of `r` and `i`. */
function metadataOf(dtype: DType, shape: readonly number[]): Parameters<Library["create_dataset"]>[3] {
  const part = partOf(dtype);
  const scalar = {
    type: isFloat(part) ? FLOAT : INTEGER,
    size: bytesOf(part),
    signed: kindOf(part) === "signed",
    littleEndian: true,
    vlen: false,
    total_size: elementCount(shape),
    maxshape: null,
  };
  if (!isComplex(dtype)) return { ...scalar, shape: shape.map(BigInt) };
  const members = ["r", "i"].map((name, at) => ({
    ...scalar,
    name,
    offset: at * scalar.size,
    shape: [],
    chunks: null,
  }));
  const compound_type = { members, nmembers: members.length };
  return { ...scalar, type: COMPOUND, size: bytesOf(dtype), shape: shape.map(BigInt), compound_type };
}

async function writeDataset(file: Hdf5File, array: OutgoingArray): Promise<void> {
  const { library } = file;
  const { name, dtype, shape } = array;
  const steps = name.replace(/^\//, "").split("/");
  if (steps.some((step) => step === "" || step === "." || step.includes("\0"))) {
    throw new TensorcError(`${describe(name)} cannot be the name of an HDF5 dataset`);
  }
  for (let depth = 1; depth < steps.length; depth++) {
    const group = steps.slice(0, depth).join("/");
    if (file.typeOf(group) !== library.H5G_GROUP) file.call((id) => library.create_group(id, group, false));
  }
  createDataset(file, array);
  let first = 0;
  for await (const piece of array.pieces()) {
    file.transfer("set", name, { shape, size: bytesOf(dtype) }, first, piece);
    first += piece.length / bytesOf(dtype);
  }
}

/** h5wasm creates a dataset only together with its elements. So it starts with no rows, and is then given its size. */
function createDataset(file: Hdf5File, { name, dtype, shape }: OutgoingArray): void {
  const { library } = file;
  const isGrown = elementCount(shape) * bytesOf(dtype) > CHUNK_BYTES;
  const sizes = shape.map(BigInt);
  const metadata = isGrown
    ? { ...metadataOf(dtype, shape.with(0, 0)), maxshape: sizes, chunks: chunkShape(shape, bytesOf(dtype)).map(BigInt) }
    : metadataOf(dtype, shape);
  const filler = library._malloc(CHUNK_BYTES) >>> 0;
  try {
    file.call((id) => {
      library.create_dataset(id, name, BigInt(filler), metadata);
      if (isGrown) library.resize_dataset(id, name, sizes);
      library.HEAPU8[filler] = 1;
      if (dtype === "bool") library.create_attribute(id, name, BOOL_ATTRIBUTE, BigInt(filler), metadataOf(dtype, []));
    });
  } finally {
    library._free(filler);
  }
}

/** Chunks that are contiguous in row-major order, and that cut each axis evenly, so that little room is wasted. */
function chunkShape(shape: readonly number[], elementBytes: number): number[] {
  return shape.map((size, axis) => {
    const most = Math.max(1, Math.floor(CHUNK_BYTES / elementBytes / elementCount(shape.slice(axis + 1))));
    return Math.ceil(size / Math.ceil(size / most));
  });
}

export const write: Writer = async ({ file: { draftPath }, arrays }) => {
  const library = await loadLibrary();
  const file = new Hdf5File(library, draftPath, library.H5F_ACC_TRUNC);
  await file.use(async () => {
    for (const array of arrays) await writeDataset(file, array);
  });
};
