/** The first records of a table, with what each holds. Its layout is guessed from them. */
import { TensorcError } from "../../../ir/error.js";
import type { FileRequest } from "../format.js";
import type { LoadOptions } from "../options.js";
import { textBlocks } from "../text.js";
import { MissingValues } from "./missing.js";
import { booleanOf, isNumber } from "./number.js";
import { type Dialect, type TextRecord, splitCells, walkRecords } from "./records.js";

const SAMPLE = { characters: 2 ** 15, rows: 8, maxLines: 2 ** 14 };
// eslint-disable-next-line no-control-regex
const BINARY = /[\0-\x08\x1f]/;

export interface Row extends TextRecord {
  readonly cells: readonly string[];
  readonly numbers: number;
  readonly texts: number;
  readonly startsWithText: boolean;
}

export const isBlank = ({ numbers, texts }: Row): boolean => numbers + texts === 0;

export async function readSample({ file, options }: FileRequest, dialect: Dialect): Promise<TextRecord[]> {
  const records: TextRecord[] = [];
  let characters = 0;
  let rows = 0;
  const visit = (record: TextRecord): boolean => {
    if (BINARY.test(record.text)) throw new TensorcError("it is neither text nor in a format that io.load knows");
    records.push(record);
    if (!record.isComment && /\d/.test(record.text)) {
      characters += record.text.length;
      rows++;
    }
    return (characters > SAMPLE.characters && rows > SAMPLE.rows) || records.length > SAMPLE.maxLines;
  };
  await walkRecords(textBlocks(file, options.encoding), dialect, { visit });
  return records;
}

/** "true" and "NA" may be values or names. The last value in their column decides. */
export function classify(records: readonly TextRecord[], delimiter: string, options: LoadOptions): Row[] {
  const missing = new MissingValues(options.missing);
  const isFlag = (cell = ""): boolean => booleanOf(cell) !== undefined;
  const split = records.map((record) => ({ ...record, cells: splitCells(record.text, delimiter) }));
  const model: string[] = [];
  for (const { cells, isComment } of split) {
    if (isComment || !cells.some((cell) => isNumber(cell) || isFlag(cell))) continue;
    for (const [at, cell] of cells.entries()) if (cell !== "" && !missing.has(cell)) model[at] = cell;
  }

  return split.map((row) => {
    const isPlainValue = (cell: string, at: number): boolean =>
      isNumber(cell) || (isFlag(cell) && (options.dtype === "bool" || isFlag(model[at])));
    const isName = (cell: string, at: number): boolean =>
      cell !== "" && !missing.has(cell) && !isPlainValue(cell, at) && isNumber(model[at] ?? "");
    const hasNames = options.missing !== undefined && row.cells.some(isName);
    const areValues = row.cells.flatMap((cell, at) =>
      cell === "" ? [] : [isPlainValue(cell, at) || (!hasNames && missing.has(cell))],
    );
    const numbers = areValues.filter(Boolean).length;
    return { ...row, numbers, texts: areValues.length - numbers, startsWithText: areValues[0] === false };
  });
}

/** pandas names the columns of a bare array 0, 1, 2 and so on. */
export const countsFromZero = (cells: readonly string[]): boolean => cells.every((cell, at) => cell === `${at}`);
