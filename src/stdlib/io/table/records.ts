/** Cuts a table's text into records, and a record into cells. A record is a line, unless a quoted cell spans several. */
import { CsvError, parse } from "csv-parse/sync";
import { TensorcError } from "../../../ir/error.js";
import { CR, LF, decodeText } from "../text.js";

const QUOTE = 0x22;
export const SPACE = 0x20;
const TAB = 0x09;
/** As a delimiter, it stands for any run of spaces and tabs. */
export const BLANKS = " ";
const MAX_OPEN_QUOTE_BYTES = 2 ** 24;

export interface TextRecord {
  /** Where it starts, counted from 1. */
  readonly line: number;
  readonly text: string;
  readonly isComment: boolean;
}

/** How to cut a table into records. Without a delimiter, each line is one. */
export interface Dialect {
  readonly firstLine: number;
  readonly delimiter?: string;
  readonly isComment: (text: string, line: number) => boolean;
}

/** The start of a record in a block of lines. */
export interface Cursor {
  bytes: Buffer;
  at: number;
  line: number;
}

export interface Visitor {
  /** May move the cursor past records that it deals with by itself. */
  skim?(cursor: Cursor): void;
  /** Gives true to end the walk. */
  visit(record: TextRecord): boolean;
}

/** A spreadsheet's error, such as #N/A, starts as a comment does. A code fence comes along when a table is pasted. */
const COMMENT = /^\s*(#(?!N\/A|NV\b|[A-Z/0]+[!?]|#+\s*[,;\t])|%(?![,;\t])|\/\/|```)/;
const NUMBER_AND_COMMENT = /^([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*#/i;

export const startsAsComment = (text: string): boolean => COMMENT.test(text);

function lineEnd(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

const pastLineEnd = (bytes: Buffer, end: number): number => end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);

/** A quote counts only at the start of a cell. Gives nothing if the block ends within quotes. */
function recordEnd(bytes: Buffer, start: number, delimiter: string): number | undefined {
  const separator = delimiter.charCodeAt(0);
  for (let at = start, mayOpen = true; ; at++) {
    const byte = bytes[at];
    if (byte === LF || byte === CR) return at;
    if (byte === QUOTE && mayOpen) {
      // A doubled quote reads as one that closes and one that opens again.
      at = bytes.indexOf(QUOTE, at + 1);
      if (at < 0) return undefined;
    } else if (byte === SPACE || byte === TAB) mayOpen ||= byte === separator || delimiter === BLANKS;
    else mayOpen = byte === separator;
  }
}

function takeRecord(cursor: Cursor, dialect: Dialect): TextRecord | undefined {
  const { delimiter } = dialect;
  const { bytes, at, line } = cursor;
  let end: number | undefined = lineEnd(bytes, at);
  let text = decodeText(bytes.subarray(at, end));
  const isComment = dialect.isComment(text, line);
  if (delimiter && !isComment && text.includes('"')) {
    end = recordEnd(bytes, at, delimiter);
    if (end === undefined) return undefined;
    text = decodeText(bytes.subarray(at, end));
    cursor.line += text.match(/\r\n?|\n/g)?.length ?? 0;
  }
  cursor.at = pastLineEnd(bytes, end);
  cursor.line++;
  // DOS ends a file with Ctrl-Z.
  return { line, text: text === "\x1a" ? "" : text, isComment };
}

/** Visits the records from `firstLine` on. */
export async function walkRecords(blocks: AsyncIterable<Buffer>, dialect: Dialect, visitor: Visitor): Promise<void> {
  const cursor: Cursor = { bytes: Buffer.alloc(0), at: 0, line: 1 };
  for await (const block of blocks) {
    const unfinished = cursor.bytes.subarray(cursor.at);
    if (unfinished.length > MAX_OPEN_QUOTE_BYTES) break;
    const bytes = (cursor.bytes = unfinished.length > 0 ? Buffer.concat([unfinished, block]) : block);
    for (cursor.at = 0; cursor.line < dialect.firstLine && cursor.at < bytes.length; cursor.line++) {
      cursor.at = pastLineEnd(bytes, lineEnd(bytes, cursor.at));
    }
    for (;;) {
      visitor.skim?.(cursor);
      const record = cursor.at < bytes.length && takeRecord(cursor, dialect);
      if (!record) break;
      if (visitor.visit(record)) return;
    }
  }
  if (cursor.at < cursor.bytes.length) throw new TensorcError(`line ${cursor.line} opens a quote that is never closed`);
}

function splitQuoted(text: string, delimiter: string): string[] {
  try {
    return parse(text, { delimiter, trim: true, relax_quotes: true, record_delimiter: "\0\0" })[0] ?? [];
  } catch (error) {
    // Its quotes then stay in the cells, which makes those text.
    if (error instanceof CsvError) return text.split(delimiter);
    throw error;
  }
}

function splitAtBlanks(text: string): string[] {
  const cells = [...text.matchAll(/"((?:[^"]|"")*)"(?![^ \t])|[^ \t]+/g)];
  const comment = cells.findIndex(([cell], at) => at > 0 && cell.startsWith("#") && COMMENT.test(cell));
  return cells
    .slice(0, comment < 0 ? undefined : comment)
    .map(([cell, quoted]) => quoted?.replaceAll('""', '"') ?? cell);
}

/** Trimmed and unquoted, and without a comment that follows a number. */
export function splitCells(text: string, delimiter: string): string[] {
  const raw =
    delimiter === BLANKS
      ? splitAtBlanks(text)
      : text.includes('"')
        ? splitQuoted(text, delimiter)
        : text.split(delimiter);
  const cells = raw.map((cell) => cell.trim());
  const last = text.includes("#") ? cells.findIndex((cell) => NUMBER_AND_COMMENT.test(cell)) : -1;
  if (last < 0 || text.includes(`"${cells[last]}`)) return cells;
  return [...cells.slice(0, last), cells[last].slice(0, cells[last].indexOf("#")).trim()];
}

/** The number of cells up to the last that is not empty. */
export const filledWidth = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;

export const filledCells = (cells: readonly string[]): string[] => cells.filter((cell) => cell !== "");

interface Columns {
  readonly delimiter: string;
  readonly width: number;
}

/** Whether a record has all the cells of a row, and nothing in them. In a single column, a blank line does. */
export function isEmptyRow({ text, isComment }: TextRecord, { delimiter, width }: Columns): boolean {
  if (isComment) return false;
  const cells = splitCells(text, delimiter);
  return filledWidth(cells) === 0 && Math.max(cells.length, 1) >= width;
}

/** In a single column, quotes are how a writer tells a missing value from a blank line. */
export const isLoneEmptyCell = ({ text }: TextRecord, { width }: Columns): boolean =>
  width === 1 && text.trim() === '""';
