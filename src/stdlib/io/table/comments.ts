/** Tells comments from rows whose first cell starts as a comment does, such as a colour or a hashtag. */
import { looksMissing } from "./missing.js";
import { isNumber } from "./number.js";
import { type TextRecord, splitCells, startsAsComment } from "./records.js";

const MARK_AND_WORD = /^\s*(#|%|\/\/)[^\s#%/]/;
const COLOR_OR_NUMBER = /^#(\d+|[\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/i;

export interface CommentRule {
  readonly isComment: (text: string, line: number) => boolean;
  /** Whether a comment may be a row after all. */
  readonly isDoubtful: (text: string) => boolean;
}

/** For the option `comments`, which leaves no doubt. */
export const statedRule = (hasComments: boolean): CommentRule => ({
  isComment: (text) => hasComments && startsAsComment(text),
  isDoubtful: () => false,
});

/** Only a first column of text can hold such cells. It does if they are colours or numbers, or start most rows. */
export function guessRule(sample: readonly TextRecord[], delimiter: string): CommentRule {
  const hasNumber = ({ text }: TextRecord): boolean => splitCells(text, delimiter).some(isNumber);
  const unmarked = sample.filter(({ text, isComment }) => !isComment && text.trim() !== "");
  const typical = unmarked.findLast(hasNumber) ?? sample.findLast(hasNumber);
  const model = splitCells(typical?.text ?? "", delimiter);

  const isAsWide = (text: string): boolean =>
    MARK_AND_WORD.test(text) && splitCells(text, delimiter).length === model.length;
  const fitsTable = (text: string): boolean =>
    isAsWide(text) &&
    !isNumber(model[0]) &&
    splitCells(text, delimiter)
      .slice(1)
      .some((cell) => isNumber(cell) || looksMissing(cell));
  // Here a tab is no indent, but the end of an empty cell.
  const followsEmptyCell = (text: string): boolean => text.startsWith("\t") && delimiter === "\t" && isAsWide(text);
  const top = unmarked[0]?.line ?? 0;
  const marked = sample.filter(({ text, line, isComment }) => isComment && line > top && fitsTable(text));
  const areUsual = marked.length > unmarked.filter(hasNumber).length;
  const isRow = (text: string, line: number): boolean =>
    followsEmptyCell(text) ||
    (fitsTable(text) && ((areUsual && line > top) || COLOR_OR_NUMBER.test(splitCells(text, delimiter)[0])));
  return { isComment: (text, line) => startsAsComment(text) && !isRow(text, line), isDoubtful: fitsTable };
}
