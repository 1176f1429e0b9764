/** Finds, from the first lines of a table, its delimiter, its header, its width and where its data starts. */
import { TensorcError } from "../../../ir/error.js";
import type { LoadRequest } from "../format.js";
import { extensionOf } from "../input.js";
import type { LoadOptions } from "../options.js";
import { textBlocks } from "../text.js";
import { findColumn } from "./columns.js";
import { findDelimiter } from "./delimiter.js";
import { booleanOf, isNumber } from "./number.js";
import { BLANKS, type TextRecord, filledWidth, splitCells, walkRecords } from "./records.js";

const SAMPLE = { characters: 2 ** 15, rows: 8, maxLines: 2 ** 14 };
// eslint-disable-next-line no-control-regex
const BINARY = /[\0-\x08\x1f]/;

export interface TableLayout {
  readonly delimiter: string;
  /** The line at which the data starts. */
  readonly firstLine: number;
  readonly width: number;
  readonly names: readonly string[] | undefined;
  /** The cells of the first rows of data. */
  readonly sample: readonly (readonly string[])[];
}

interface Row extends TextRecord {
  readonly cells: readonly string[];
  readonly numbers: number;
  readonly texts: number;
  readonly startsWithText: boolean;
}

const isBlank = ({ numbers, texts }: Row): boolean => numbers + texts === 0;

async function readSample(
  { file, options }: LoadRequest,
  firstLine: number,
  delimiter?: string,
): Promise<TextRecord[]> {
  const records: TextRecord[] = [];
  let [characters, rows] = [0, 0];
  const visit = (record: TextRecord): boolean => {
    if (BINARY.test(record.text)) throw new TensorcError("it is neither text nor in a format that io.load knows");
    records.push(record);
    if (!record.isComment && /\d/.test(record.text)) [characters, rows] = [characters + record.text.length, rows + 1];
    return (characters > SAMPLE.characters && rows > SAMPLE.rows) || records.length > SAMPLE.maxLines;
  };
  await walkRecords(textBlocks(file, options.encoding), { firstLine, delimiter }, { visit });
  return records;
}

function classify(record: TextRecord, delimiter: string, { missing, dtype }: LoadOptions): Row {
  const cells = splitCells(record.text, delimiter);
  const filled = cells.filter((cell) => cell !== "");
  const isValue = (cell: string): boolean =>
    isNumber(cell) || missing?.includes(cell) || (dtype === "bool" && booleanOf(cell) !== undefined);
  const numbers = filled.filter(isValue).length;
  const startsWithText = filled.length > 0 && !isValue(filled[0]);
  return { ...record, cells, numbers, texts: filled.length - numbers, startsWithText };
}

/** The index of the first row with a number, other than titles and notes such as "Rows: 3" above the table. */
function firstNumericRow(rows: readonly Row[], delimiter: string): number {
  const typical = rows.findLast(({ numbers }) => numbers > 0);
  if (!typical) return rows.length;
  const width = filledWidth(typical.cells);
  const isUnlikeTheRest = (row: Row): boolean =>
    row.startsWithText && (!typical.startsWithText || filledWidth(row.cells) < width);
  const firstSure = rows.findIndex((row) => row.numbers > 0 && !isUnlikeTheRest(row));
  // Above that, a row is a note if a blank row or a header follows it, or if it reads as a sentence.
  const lastGap = rows.slice(0, firstSure).findLastIndex(({ numbers }) => numbers === 0);
  const isSentence = ({ texts, numbers, cells }: Row): boolean =>
    !typical.startsWithText && texts > numbers && (delimiter === BLANKS || cells.length !== width);
  return rows.findIndex((row, at) => at === firstSure || (at > lastGap && !isSentence(row)));
}

/** pandas names the columns of a bare array 0, 1, 2 and so on. */
const countsFromZero = (cells: readonly string[]): boolean => cells.every((cell, at) => cell === `${at}`);

/** The index of the header among the rows, or -1. `start` is that of the first row with a number. */
function findHeader(rows: readonly Row[], start: number, delimiter: string, { options, warn }: LoadRequest): number {
  if (options.header === false) return -1;
  const wanted = [options.columns ?? []].flat().filter((column) => typeof column === "string");
  const hasWanted = ({ cells }: Row): boolean => wanted.every((name) => findColumn(cells, name).length > 0);
  const named = wanted.length > 0 ? rows.slice(0, start + 1).findLastIndex(hasWanted) : -1;
  if (named >= 0) return named;

  const first = rows.at(start);
  const width = filledWidth((first ?? rows.findLast((row) => !isBlank(row)))?.cells ?? []);
  const fits = ({ cells, texts, numbers }: Row): boolean =>
    numbers === 0 &&
    cells.length >= width &&
    (texts > 1 || (texts === 1 && filledWidth(cells) === width && width <= 2));
  const above = rows.slice(0, start);
  const last = above.findLastIndex((row) => fits(row) && (delimiter !== BLANKS || row.cells.length === width));
  if (last < 0) {
    const isIndexed = first && first.cells.length > 2 && first.cells[0] === "" && countsFromZero(first.cells.slice(1));
    return first && (isIndexed || options.header) ? start : -1;
  }
  // Of several rows of text in a run, the first is the header, and the others are data that will be refused.
  const top = above.slice(0, last).findLastIndex((row) => !fits(row)) + 1;
  const mayBeTitle = top < last && (delimiter === BLANKS || (width === 1 && rows[top].text.trim().includes(" ")));
  if (!mayBeTitle) return top;
  if (rows[last - 1].cells.length === width) {
    warn("title", `line ${rows[last].line} was taken for the header, and the text above it for a title`);
  }
  return last;
}

/** Says where a guess may have dropped a row of data, or kept one that is none. */
function warnOfDoubts(comments: readonly Row[], data: readonly Row[], hasHeader: boolean, request: LoadRequest): void {
  const [first, ...rest] = data.filter((row) => !isBlank(row));
  if (!first) return;
  const hasFractions = rest.length > 0 && rest.every(({ cells }) => cells.some((cell) => /[.,]/.test(cell)));
  if (
    !hasHeader &&
    request.options.header === undefined &&
    first.numbers > 1 &&
    countsFromZero(first.cells) &&
    hasFractions
  ) {
    request.warn("header", `line ${first.line} was read as data; pass header: true if it names the columns`);
  }
  const tagged = comments.find(
    (row) => /^#\S/.test(row.text) && row.cells.length === first.cells.length && row.numbers > 0,
  );
  if (tagged && first.startsWithText) {
    request.warn(
      "comment",
      `line ${tagged.line} starts with # and was taken for a comment; quote the cell if it is data`,
    );
  }
}

export async function findLayout(request: LoadRequest): Promise<TableLayout> {
  const { options, file } = request;
  const topLine = 1 + (options.skipRows ?? 0);
  const lines = await readSample(request, topLine);
  // Excel's way to state the delimiter.
  const stated = /^"?sep=([ -~\t])"?\s*$/i.exec(lines[0]?.text ?? "")?.[1];
  const expectsTabs = [".tsv", ".tab"].includes(extensionOf(file.path));
  const delimiter = options.delimiter ?? stated ?? findDelimiter(lines, options, expectsTabs);

  const records = await readSample(request, stated ? topLine + 1 : topLine, delimiter);
  const all = records.map((record) => classify(record, delimiter, options));
  const [rows, comments] = [all.filter((row) => !row.isComment), all.filter((row) => row.isComment)];
  const start = firstNumericRow(rows, delimiter);
  const header = findHeader(rows, start, delimiter, request);
  const data = rows.slice(header >= 0 ? header + 1 : options.header === false || start === rows.length ? 0 : start);
  const model = rows[header] ?? data.find((row) => !isBlank(row));
  if (!model) throw new TensorcError("it holds no table, only blank lines and comments");
  warnOfDoubts(comments, data, header >= 0, request);

  // A column that is empty throughout, at the end, is only a trailing separator.
  const sample = data.map(({ cells }) => cells);
  const widest = sample.reduce((most, cells) => Math.max(most, filledWidth(cells)), filledWidth(model.cells));
  const width = Math.min(model.cells.length, widest);
  if (header < 0 && options.header === undefined) checkIsTitle(rows[start - 1], model, delimiter);
  // NumPy writes the header as a comment.
  const comment = comments.findLast(({ line }) => line < model.line);
  const commented = comment && splitCells(comment.text.replace(/^\s*[#%/]+ */, ""), delimiter);
  const names = header >= 0 ? model.cells : commented && filledWidth(commented) === width ? commented : undefined;
  const firstLine = header >= 0 ? model.line + model.text.split(/\r\n?|\n/).length : model.line;
  return { delimiter, firstLine, width, names: names?.slice(0, width), sample };
}

/** Too few names right above the data suggest that commas within numbers were taken for delimiters. */
function checkIsTitle(above: Row | undefined, first: Row, delimiter: string): void {
  if (!above || above.texts < 2 || above.numbers > 0 || delimiter === BLANKS || above.text.includes(`${delimiter} `))
    return;
  if (above.line > first.line) return;
  throw new TensorcError(
    `line ${first.line}, column ${above.cells.length + 1}: the row has ${first.cells.length} cells, ` +
      `but the header on line ${above.line} has ${above.cells.length}`,
    undefined,
    `If that line is no header, pass skipRows: ${above.line}.`,
  );
}
