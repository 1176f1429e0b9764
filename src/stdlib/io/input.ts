/** A file to read from, with gzip taken off. */
import { type FileHandle, open, stat } from "node:fs/promises";
import { extname } from "node:path";
import { type Transform, pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { TensorcError } from "../../ir/error.js";

export const CHUNK_BYTES = 2 ** 20;
/** Deflate cannot shrink anything by more. */
export const MAX_DEFLATE_RATIO = 1032;

/** In lower case, and without `.gz`. */
export const extensionOf = (path: string): string => extname(path.toLowerCase().replace(/\.gz$/, ""));

/** The bytes of a file, or of an entry in an archive. */
export interface Content {
  /** Fills `into`, unless the content ends first, and gives the count. Going backwards may be slow. */
  read(position: number, into: Uint8Array): Promise<number>;
  /** The number of bytes. A right guess may save decompressing them. */
  measure(guess: number): Promise<number>;
  /** Compares the checksum, where there is one. */
  verify(): Promise<void>;
}

/** Up to `length` bytes. */
export async function readAt(content: Content, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.alloc(length);
  return bytes.subarray(0, await content.read(position, bytes));
}

export const cutShort = (where: string): TensorcError => new TensorcError(`the file is cut short: it ends in ${where}`);

/** Content that comes as a stream, which checks its own checksum when it reaches the end. */
export class StreamedContent implements Content {
  #chunks: AsyncIterator<Uint8Array> | undefined;
  #chunk: Uint8Array = new Uint8Array();
  #chunkStart = 0;

  constructor(
    private readonly stream: () => AsyncIterable<Uint8Array>,
    readonly measure: Content["measure"],
  ) {}

  async read(position: number, into: Uint8Array): Promise<number> {
    if (position < this.#chunkStart) await this.close();
    let filled = 0;
    do {
      const from = position + filled - this.#chunkStart;
      const piece = this.#chunk.subarray(from, from + into.length - filled);
      into.set(piece, filled);
      filled += piece.length;
    } while (filled < into.length && (await this.#advance()));
    return filled;
  }

  async verify(): Promise<void> {
    while (await this.#advance());
  }

  /** Lets go of the stream. A later read starts it again. */
  async close(): Promise<void> {
    await this.#chunks?.return?.();
    [this.#chunks, this.#chunk, this.#chunkStart] = [undefined, new Uint8Array(), 0];
  }

  async #advance(): Promise<boolean> {
    const next = await (this.#chunks ??= this.stream()[Symbol.asyncIterator]()).next();
    this.#chunkStart += this.#chunk.length;
    this.#chunk = next.done ? new Uint8Array() : next.value;
    return !next.done;
  }
}

export async function* decompress(chunks: AsyncIterable<Buffer>, decompressor: Transform): AsyncGenerator<Buffer> {
  try {
    // An error on either side reaches the reader of `decompressor`, so the callback has nothing to do.
    yield* pipeline(chunks, decompressor, () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "Z_BUF_ERROR") throw cutShort("the middle of its compressed data");
    throw code?.startsWith("Z_") ? new TensorcError(`its compressed data is damaged (${message})`) : error;
  }
}

export class InputFile {
  readonly content: Content;
  /** How far the latest stream has come in the file. */
  position = 0;

  private constructor(
    readonly path: string,
    readonly handle: FileHandle,
    readonly size: number,
    readonly isGzipped: boolean,
  ) {
    this.content = isGzipped
      ? new StreamedContent(
          () => this.chunks(),
          (guess) => this.#measureGzipped(guess),
        )
      : { read: (position, into) => this.#read(position, into), measure: async () => size, verify: async () => {} };
  }

  static async open(path: string): Promise<InputFile> {
    // Checked first, since opening a pipe waits for its writer.
    const found = await stat(path);
    if (!found.isFile()) throw new TensorcError(found.isDirectory() ? "it is a folder" : "it is not a regular file");
    const handle = await open(path);
    try {
      const { buffer } = await handle.read(Buffer.alloc(3), 0, 3, 0);
      return new InputFile(path, handle, (await handle.stat()).size, buffer.toString("hex") === "1f8b08");
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  /** The whole content. */
  chunks(): AsyncIterable<Buffer> {
    const stored = this.storedChunks(0, this.size);
    return this.isGzipped ? decompress(stored, createGunzip({ chunkSize: CHUNK_BYTES })) : stored;
  }

  /** A range of the file as it is on the disk. */
  async *storedChunks(start: number, end: number): AsyncGenerator<Buffer> {
    for (let position = start; position < end; position += CHUNK_BYTES) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position));
      if ((await this.#read(position, chunk)) < chunk.length) throw cutShort("the middle of its data");
      this.position = position + chunk.length;
      yield chunk;
    }
  }

  async close(): Promise<void> {
    if (this.content instanceof StreamedContent) await this.content.close();
    await this.handle.close();
  }

  async #read(position: number, into: Uint8Array): Promise<number> {
    let filled = 0;
    while (filled < into.length) {
      const { bytesRead } = await this.handle.read(into, filled, into.length - filled, position + filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    return filled;
  }

  /** A gzip file ends with the low 32 bits of its last member's size. */
  async #measureGzipped(guess: number): Promise<number> {
    const trailer = Buffer.alloc(4);
    await this.#read(this.size - trailer.length, trailer);
    if (trailer.readUInt32LE() === guess % 2 ** 32 && guess <= this.size * MAX_DEFLATE_RATIO) return guess;
    let size = 0;
    for await (const chunk of this.chunks()) size += chunk.length;
    return size;
  }
}
