/** The ways in which a table says that it lacks a value. */
import { respell } from "./number.js";

const WORDS = ["NA", "N/A", "#NA", "#N/A", "<NA>", "N.A.", "Null", "None", "Nil", "Missing"];

/** `io.load` only suggests them, since any of them may be a mistake. */
export const USUAL_MISSING: readonly string[] = [
  ...new Set(WORDS.flatMap((word) => [word, word.toUpperCase(), word.toLowerCase()])),
  ...["\\N", "?", "-", "--", "–", "—", "."],
];

export const looksMissing = (cell: string): boolean => cell === "" || USUAL_MISSING.includes(cell);

/** The option `missing`. A number among its texts, such as -999, stands for NaN however it is spelled. */
export class MissingValues {
  readonly numbers: readonly number[];
  readonly #texts: ReadonlySet<string>;

  constructor(texts: readonly string[] = []) {
    this.#texts = new Set(texts);
    this.numbers = texts.map(valueOf).filter((value) => !Number.isNaN(value));
  }

  has(cell: string): boolean {
    return this.#texts.has(cell) || (this.numbers.length > 0 && this.numbers.includes(valueOf(cell)));
  }
}

const valueOf = (text: string): number => Number(respell(text, ".") ?? respell(text, ","));
