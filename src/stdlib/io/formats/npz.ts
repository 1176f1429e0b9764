/** NumPy's .npz: a zip archive of .npy files. */
import { type PassThrough, Readable } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import yauzl from "yauzl";
import yazl from "yazl";
import { bytesOf } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { bytesIn } from "../../../runtime/arrays/elements.js";
import { describe } from "../../../runtime/arrays/format.js";
import { elementCount } from "../../../runtime/arrays/shard.js";
import { readArchive } from "../archive.js";
import { listNames } from "../failure.js";
import type { Reader, Writer } from "../format.js";
import { CHUNK_BYTES, type Content, type InputFile, MAX_DEFLATE_RATIO, StreamedContent, decompress } from "../input.js";
import type { StoredArray } from "../stored-array.js";
import { npyChunks, npyHeader, openNpy, readWord, wordAsNpy } from "./npy.js";
import { readSparse } from "./sparse-npz.js";

const SUFFIX = ".npy";
/** A fixed date, so that the same arrays give the same file. */
const ZIP_EPOCH = new Date(1980, 0, 1);

function refuseArchive(error: Error): never {
  throw new TensorcError(`it is no zip archive, or is cut short or damaged (${error.message})`);
}

async function listEntries(zip: yauzl.ZipFile): Promise<yauzl.Entry[]> {
  const entries: yauzl.Entry[] = [];
  for await (const entry of zip.eachEntry()) entries.push(entry);
  // The Finder adds a twin of each file to the archives that it makes.
  return entries.filter(({ fileName }) => !fileName.startsWith("__MACOSX/"));
}

async function* checkedChunks(file: InputFile, start: number, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  const stored = file.storedChunks(start, start + entry.compressedSize);
  const chunkSize = Math.min(CHUNK_BYTES, entry.uncompressedSize + 64);
  let checksum = 0;
  for await (const chunk of entry.isCompressed() ? decompress(stored, createInflateRaw({ chunkSize })) : stored) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== entry.crc32) throw new TensorcError("it is damaged: its checksum does not match");
}

async function openEntry<T>(
  file: InputFile,
  zip: yauzl.ZipFile,
  entry: yauzl.Entry,
  open: (content: Content) => Promise<T>,
): Promise<T> {
  if (!entry.canDecodeFileData())
    throw new TensorcError("it is encrypted, or compressed with something other than deflate");
  if (entry.uncompressedSize > entry.compressedSize * MAX_DEFLATE_RATIO) {
    throw new TensorcError(`it is damaged: ${entry.compressedSize} bytes cannot unpack to ${entry.uncompressedSize}`);
  }
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true }).catch(refuseArchive);
  const content = new StreamedContent(
    () => checkedChunks(file, fileDataStart, entry),
    async () => entry.uncompressedSize,
  );
  // Every header is read before any data, and a stream for each would hold too much memory.
  return open(content).finally(() => content.close());
}

export const read: Reader = async (request) => {
  const { file } = request;
  const zip = await yauzl.fromFdPromise(file.handle.fd).catch(refuseArchive);
  const all = await listEntries(zip).catch(refuseArchive);
  const entries = new Map(
    all
      .filter(({ fileName }) => fileName.endsWith(SUFFIX))
      .map((entry) => [entry.fileName.slice(0, -SUFFIX.length), entry]),
  );
  if (entries.size === 0 && all.length > 0) {
    throw new TensorcError(
      `it is a zip archive of ${listNames(all.map(({ fileName }) => fileName))}, with no .npy file`,
    );
  }
  const open = async (name: string): Promise<StoredArray | undefined> => {
    const entry = entries.get(name);
    return entry && openEntry(file, zip, entry, openNpy);
  };
  const archive = { names: () => [...entries.keys()], open };
  const format = request.options.dataset === undefined && entries.has("shape") ? entries.get("format") : undefined;
  const layout = format && (await openEntry(file, zip, format, readWord));
  return layout === undefined ? readArchive(archive, request) : readSparse(layout, archive, request);
};

export const write: Writer = ({ file, arrays, sparseShape }) => {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as PassThrough;
  const fail = (error: Error): void => void output.destroy(error);
  zip.on("error", fail);
  for (const array of arrays) {
    if (/^\/|^[a-z]:|[\\\0]|(^|\/)\.\.\//i.test(array.name)) {
      throw new TensorcError(`${describe(array.name)} cannot be a name in a zip archive, where it would be a path`);
    }
    const size = npyHeader(array).length + elementCount(array.shape) * bytesOf(array.dtype);
    zip.addReadStreamLazy(array.name + SUFFIX, { compress: false, size, mtime: ZIP_EPOCH }, (supply) =>
      supply(null, Readable.from(npyChunks(array), { objectMode: false }).on("error", fail)),
    );
  }
  if (sparseShape) {
    const sizes = bytesIn(BigInt64Array.from(sparseShape, BigInt));
    const shape = Buffer.concat([npyHeader({ dtype: "int64", shape: [2] }), sizes]);
    for (const [name, bytes] of Object.entries({ format: wordAsNpy("csr"), shape })) {
      zip.addBuffer(bytes, name + SUFFIX, { compress: false, mtime: ZIP_EPOCH });
    }
  }
  zip.end();
  return file.write(output);
};
