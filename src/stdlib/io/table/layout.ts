/** Finds, from the first lines of a table, its delimiter, its header, its width and where its data starts. */
import { TensorcError } from "../../../ir/error.js";
import type { FileRequest } from "../format.js";
import { extensionOf } from "../input.js";
import { type CommentRule, guessRule, statedRule } from "./comments.js";
import { findDelimiter } from "./delimiter.js";
import { checkIsTitle, warnOfComment, warnOfFirstRow } from "./doubts.js";
import { findHeader, firstNumericRow, nameRowNames } from "./header.js";
import { filledCells, filledWidth, isEmptyRow, isLoneEmptyCell, splitCells } from "./records.js";
import { type Row, classify, isBlank, readSample } from "./sample.js";

export interface TableLayout extends CommentRule {
  readonly delimiter: string;
  /** Whether tabs line the columns up, so that a run of them in a row with too many cells counts as one. */
  readonly isAligned: boolean;
  /** The line at which the data starts. */
  readonly firstLine: number;
  readonly width: number;
  readonly names: readonly string[] | undefined;
  /** The cells of the first rows of data. */
  readonly sample: readonly (readonly string[])[];
}

/** The first rows, once the delimiter is known, and which lines are comments. */
async function firstRows(request: FileRequest): Promise<{ delimiter: string; rule: CommentRule; all: Row[] }> {
  const { options, file } = request;
  const topLine = 1 + (options.skipRows ?? 0);
  const plain = statedRule(options.comments ?? true);
  const lines = await readSample(request, { ...plain, firstLine: topLine });
  // Excel's way to state the delimiter.
  const stated = /^"?sep=([ -~\t])"?\s*$/i.exec(lines[0]?.text ?? "")?.[1];
  const expectsTabs = [".tsv", ".tab"].includes(extensionOf(file.path));
  const delimiter = options.delimiter ?? stated ?? findDelimiter(lines, options, expectsTabs);
  const rule = options.comments === undefined ? guessRule(lines, delimiter) : plain;
  const records = await readSample(request, { ...rule, delimiter, firstLine: stated ? topLine + 1 : topLine });
  return { delimiter, rule, all: classify(records, delimiter, options) };
}

/** A column that is empty throughout, at the end, is only a trailing separator. */
function widthOf(rows: readonly Row[]): number {
  const widest = rows.reduce((most, { cells }) => Math.max(most, filledWidth(cells)), 0);
  return Math.min(rows[0].cells.length, widest);
}

/** Whether rows that differ in their tabs agree in their filled cells. `rows` runs from the first with a number. */
function needsAligning(rows: readonly Row[]): boolean {
  if (rows.length === 0) return false;
  const width = widthOf(rows);
  const isRagged = rows.some(({ cells }) => cells.length < width || filledWidth(cells) > width);
  return isRagged && rows.every(({ numbers, texts }) => numbers + texts === rows[0].numbers + rows[0].texts);
}

/** Closes the runs of tabs in the data and in the header above it, if they cannot stand for empty cells. */
function closeRunsOfTabs(rows: readonly Row[]): readonly Row[] {
  const start = firstNumericRow(rows, "\t");
  const filledFrom = (top: number): Row[] => rows.slice(Math.max(top, 0)).filter((row) => !isBlank(row));
  if (!needsAligning(filledFrom(start)) && !needsAligning(filledFrom(start - 1))) return rows;
  return rows.map((row) => ({ ...row, cells: filledCells(row.cells) }));
}

export async function findLayout(request: FileRequest): Promise<TableLayout> {
  const { options } = request;
  const { delimiter, rule, all } = await firstRows(request);
  const comments = all.filter((row) => row.isComment);
  const uncommented = all.filter((row) => !row.isComment);
  const aligned = delimiter === "\t" ? closeRunsOfTabs(uncommented) : uncommented;
  const start = firstNumericRow(aligned, delimiter);
  const rows = nameRowNames(aligned, start, delimiter, request);

  const header: Row | undefined = rows[findHeader(rows, start, delimiter, request)];
  const top = header ? rows.indexOf(header) + 1 : options.header === false || start === rows.length ? 0 : start;
  const data = rows.slice(top).filter((row) => !isBlank(row));
  const model = header ?? data.at(0);
  if (!model) throw new TensorcError("it holds no table, only blank lines and comments");
  const width = widthOf([model, ...data]);

  if (!header && options.header === undefined) {
    checkIsTitle(rows[start - 1], model, delimiter, request);
    warnOfFirstRow(data, request);
  }
  const doubtful = comments.find(({ text, line }) => !header && line < model.line && rule.isDoubtful(text));
  if (doubtful) warnOfComment(doubtful, request);

  // NumPy writes the header as a comment.
  const comment = comments.findLast(({ line }) => line < model.line);
  const commented = comment && splitCells(comment.text.replace(/^\s*[#%/]+ */, ""), delimiter);
  const names = header?.cells ?? (commented && filledWidth(commented) === width ? commented : undefined);

  const isKept = (row: Row): boolean =>
    (options.keepEmptyRows ? isEmptyRow : isLoneEmptyCell)(row, { delimiter, width });
  const first = rows[rows.slice(0, rows.indexOf(model)).findLastIndex((row) => !isKept(row)) + 1];
  return {
    ...rule,
    delimiter,
    isAligned: delimiter === "\t" && data.every(({ cells }) => filledCells(cells).length === width),
    firstLine: header ? header.line + header.text.split(/\r\n?|\n/).length : first.line,
    width,
    names: names?.slice(0, width),
    sample: data.map(({ cells }) => cells),
  };
}
