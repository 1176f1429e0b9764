/** Finds what separates a table's cells: the candidate that reads the most of its text as numbers. */
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import { type TableOptions, spell } from "../options.js";
import { isNumber, respell } from "./number.js";
import { BLANKS, type TextRecord, filledWidth, splitCells } from "./records.js";

/** The first of equals wins. */
const CANDIDATES = ["\t", ";", "|", ","];
const MAX_LINES = 16;

interface Trial {
  readonly delimiter: string;
  readonly cells: readonly string[];
  /** The characters that lie in numbers, or -1 if it leaves most lines whole. */
  readonly score: number;
}

function tryOut(delimiter: string, lines: readonly string[]): Trial {
  const rows = lines.map((line) => splitCells(line, delimiter));
  const cells = rows.flat();
  const splitsMost = 2 * rows.filter((row) => row.length > 1).length >= rows.length;
  return { delimiter, cells, score: splitsMost ? cells.filter(isNumber).join("").length : -1 };
}

/** Lines such as 1,5 are two columns of whole numbers, unless something says that there is but one column. */
function isLoneColumnWithCommas(lines: readonly TextRecord[], options: TableOptions, expectsTabs: boolean): boolean {
  const start = lines.findIndex(({ text }) => respell(text.trim(), ","));
  const numbers = lines.slice(start);
  if (start < 0 || options.decimal === "." || !numbers.every(({ text }) => respell(text.trim(), ","))) return false;
  const example = numbers.find(({ text }) => text.includes(","));
  if (!example || options.decimal === ",") return example !== undefined;
  const above = lines[start - 1];
  const names = above?.line === numbers[0].line - 1 ? filledWidth(splitCells(above.text, ",")) : 0;
  const hasOneName = names === 1 && !above.text.endsWith(",") && !/^[^([]*\S\s+[^\s([]/.test(above.text);
  if (!hasOneName && (!expectsTabs || names > 1)) return false;
  throw new TensorcError(
    `line ${example.line}, column 1: ${describe(example.text)} is ambiguous: it may be one number or two`,
    undefined,
    `Pass ${spell(options, "decimal", ",")} for one, or ${spell(options, "delimiter", ",")} for two.`,
  );
}

export function findDelimiter(sample: readonly TextRecord[], options: TableOptions, expectsTabs: boolean): string {
  const records = sample.filter(({ text, isComment }) => !isComment && /[^\s,;|]/.test(text));
  if (isLoneColumnWithCommas(records, options, expectsTabs)) return ";";
  // The end of the sample is the least likely to hold a title.
  const withDigits = records.filter(({ text }) => /\d/.test(text));
  const pool = withDigits.length > 0 ? withDigits : records;
  const lines = pool.slice(-Math.min(MAX_LINES, Math.ceil(pool.length / 2))).map(({ text }) => text);

  const best = CANDIDATES.map((delimiter) => tryOut(delimiter, lines)).reduce((a, b) => (b.score > a.score ? b : a));
  // Spaces also occur within text, so they must account for the other candidate too.
  const blanks = tryOut(BLANKS, lines);
  const leavesRival = best.score >= 0 && blanks.cells.some((cell) => cell.includes(best.delimiter) && !isNumber(cell));
  const cutsTextOnly = best.delimiter === "\t" && best.score > 0 && !blanks.cells.every(isNumber);
  if (blanks.score > best.score && !leavesRival && !cutsTextOnly) return BLANKS;
  if (best.score >= 0) return best.delimiter;
  // One column, or ragged rows, which the reader will name.
  return CANDIDATES.find((delimiter) => withDigits.some(({ text }) => text.includes(delimiter))) ?? ",";
}
