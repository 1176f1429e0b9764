/** Finds, among the first rows of a table, where its data starts and which row names its columns. */
import type { FileRequest } from "../format.js";
import type { TableOptions } from "../options.js";
import { columnFinder } from "./columns.js";
import { looksMissing } from "./missing.js";
import { isNumber } from "./number.js";
import { BLANKS, filledWidth } from "./records.js";
import { type Row, countsFromZero, isBlank } from "./sample.js";

/** The index of the first row with a number, other than titles and notes such as "Rows: 3" above the table. */
export function firstNumericRow(rows: readonly Row[], delimiter: string): number {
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

function hasWantedNames({ cells }: Row, { columns }: TableOptions): boolean {
  const wanted = [columns ?? []].flat().filter((column) => typeof column === "string");
  if (wanted.length === 0) return false;
  const find = columnFinder(cells);
  return wanted.every((name) => find(name).length > 0);
}

/** The index of the header among the rows, or -1. `start` is that of the first row with a number. */
export function findHeader(
  rows: readonly Row[],
  start: number,
  delimiter: string,
  { options, warn }: FileRequest,
): number {
  if (options.header === false) return -1;
  const named = rows.slice(0, start + 1).findLastIndex((row) => hasWantedNames(row, options));
  if (named >= 0) return named;

  const first = rows.at(start);
  const width = filledWidth((first ?? rows.findLast((row) => !isBlank(row)))?.cells ?? []);
  const fits = ({ cells, texts, numbers }: Row): boolean =>
    numbers === 0 &&
    cells.length >= width &&
    (texts > 1 || (texts === 1 && filledWidth(cells) === width && width <= 2));
  const above = rows.slice(0, start);
  const candidates = above.filter((row) => fits(row) && (delimiter !== BLANKS || row.cells.length === width));
  // A row of data that lacks all its numbers is text too, but has none of it above the numbers of others.
  const namesNumbers = ({ cells }: Row): boolean =>
    cells.some((cell, at) => !looksMissing(cell) && isNumber(first?.cells[at] ?? ""));
  const last = above.indexOf(candidates.findLast(namesNumbers) ?? candidates[candidates.length - 1]);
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

/** R writes a name before each row, and none for that column in the header. Gives the rows with that one added. */
export function nameRowNames(
  rows: readonly Row[],
  start: number,
  delimiter: string,
  { options }: FileRequest,
): readonly Row[] {
  const above = rows[start - 1];
  const data = rows.slice(start).filter((row) => !isBlank(row));
  if (!above || data.length === 0 || options.header === false || above.texts < above.cells.length) return rows;
  if (above.texts === 0 || data.some(({ cells }) => cells.length !== above.cells.length + 1)) return rows;
  if (data.every(({ cells }) => cells.at(-1) === "")) return rows;
  // A title may have as many words, so there must be another sign.
  const areQuoted = [above, ...data].every(({ text }) => text.trimStart().startsWith('"'));
  const areWords = data.every((row) => row.startsWithText);
  const areCounted = data.every(({ cells }, at) => cells[0] === `${at + 1}`);
  const isSure = hasWantedNames(above, options)
    ? areQuoted || areWords || areCounted
    : above.texts > 1 && (areQuoted || (areWords && delimiter !== BLANKS));
  return isSure ? rows.with(start - 1, { ...above, cells: ["", ...above.cells] }) : rows;
}
