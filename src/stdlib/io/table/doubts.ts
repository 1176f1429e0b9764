/** Says where a guess about a table's layout may have dropped a row of data, or kept one that is none. */
import { TensorcError } from "../../../ir/error.js";
import type { FileRequest } from "../format.js";
import { spell } from "../options.js";
import { looksMissing } from "./missing.js";
import { booleanOf, isNumber } from "./number.js";
import { BLANKS, type TextRecord } from "./records.js";
import { type Row, countsFromZero } from "./sample.js";

export function warnOfComment({ line, text }: TextRecord, { options, warn }: FileRequest): void {
  const remedy = `pass ${spell(options, "comments", false)} if it is data`;
  warn("comment", `line ${line} starts with ${text[0]} and was taken for a comment; ${remedy}`);
}

/** For a table in which no header was found. */
export function warnOfFirstRow([first, ...rest]: readonly Row[], { options, warn }: FileRequest): void {
  if (rest.length === 0) return;
  const header = `${spell(options, "header", true)} if it names the columns`;
  const hasFractions = rest.every(({ cells }) => cells.some((cell) => /[.,]/.test(cell)));
  if (first.numbers > 1 && countsFromZero(first.cells) && hasFractions) {
    warn("header", `line ${first.line} was read as data; pass ${header}`);
  }
  const isAboveNumbers = (at: number): boolean =>
    rest.some(({ cells }) => isNumber(cells[at] ?? "")) &&
    rest.every(({ cells }) => isNumber(cells[at] ?? "") || looksMissing(cells[at] ?? ""));
  const isText = (cell: string): boolean =>
    !isNumber(cell) && booleanOf(cell) === undefined && !looksMissing(cell) && !options.missing?.includes(cell);
  if (first.cells.some((cell, at) => isText(cell) && isAboveNumbers(at))) {
    const remedy = `pass ${header}, or ${spell(options, "skipRows", first.line)}`;
    warn(
      "header",
      `line ${first.line} was read as data, but is unlike the rest, with text where they have numbers; ${remedy}`,
    );
  }
}

/** Too few names right above the data suggest that commas within numbers were taken for delimiters. */
export function checkIsTitle(above: Row | undefined, first: Row, delimiter: string, { options }: FileRequest): void {
  if (!above || above.texts < 2 || above.numbers > 0 || delimiter === BLANKS || above.text.includes(`${delimiter} `))
    return;
  if (above.line > first.line) return;
  throw new TensorcError(
    `line ${first.line}, column ${above.cells.length + 1}: the row has ${first.cells.length} cells, ` +
      `but the header on line ${above.line} has ${above.cells.length}`,
    undefined,
    `If that line is no header, pass ${spell(options, "skipRows", above.line)}.`,
  );
}
