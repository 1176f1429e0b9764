/** Turns a text file, in whatever encoding and with whatever line ends, into blocks of whole lines. */
import { isUtf8 } from "node:buffer";
import { TensorcError } from "../../ir/error.js";
import { describe } from "../../runtime/arrays/format.js";
import type { InputFile } from "./input.js";

export const LF = 0x0a;
export const CR = 0x0d;
const MAX_LINE_BYTES = 2 ** 28;

/** Text without a byte-order mark gives itself away by the zeros in its first two characters. */
const marks: readonly (readonly [RegExp, string])[] = [
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, "utf-32"],
  [/^\xef\xbb\xbf/, "utf-8"],
  [/^(\xff\xfe|[^\0]\0[^\0]\0)/, "utf-16le"],
  [/^(\xfe\xff|\0[^\0]\0[^\0])/, "utf-16be"],
];

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new TensorcError(`the encoding ${describe(encoding)} is not supported`, undefined, "Save the file as UTF-8.");
  }
}

/** Unmarked text passes as it is: digits and separators are the same bytes in UTF-8 and in every code page. */
async function* asciiCompatibleChunks(file: InputFile, encoding: string | undefined): AsyncGenerator<Buffer> {
  let decoder: TextDecoder | null | undefined;
  for await (const chunk of file.chunks()) {
    if (decoder === undefined) {
      const head = chunk.toString("latin1", 0, 4);
      const name = marks.find(([mark]) => mark.test(head))?.[1] ?? encoding;
      decoder = name === undefined ? null : decoderFor(name);
    }
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
  if (decoder) yield Buffer.from(decoder.decode());
}

/** Each block ends with a line end, the last one too, so a scan within a line needs no other bound. */
export async function* textBlocks(file: InputFile, encoding?: string): AsyncGenerator<Buffer> {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  for await (const chunk of asciiCompatibleChunks(file, encoding)) {
    // A CR at the very end may be the first half of a CRLF.
    const end = 1 + (chunk.includes(LF) ? chunk.lastIndexOf(LF) : chunk.subarray(0, -1).lastIndexOf(CR));
    if (end > 0) {
      yield Buffer.concat([...pending, chunk.subarray(0, end)]);
      [pending, pendingBytes] = [[], 0];
    }
    pending.push(chunk.subarray(end));
    pendingBytes += chunk.length - end;
    if (pendingBytes > MAX_LINE_BYTES) throw new TensorcError(`it has a line of more than ${MAX_LINE_BYTES >> 20} MiB`);
  }
  if (pendingBytes > 0) yield Buffer.concat([...pending, Buffer.of(LF)]);
}

/** What is not UTF-8 is taken for Windows-1252. Only names depend on that guess. */
export function decodeText(bytes: Buffer): string {
  // Without `stream`, some versions of Node decode this code page as Latin-1.
  return isUtf8(bytes) ? bytes.toString() : new TextDecoder("windows-1252").decode(bytes, { stream: true });
}
