/** The options of `load` and `save`, and their checks. */
import type { DType } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { describe } from "../../runtime/arrays/format.js";
import type { Communicator } from "../../runtime/ranks/world.js";
import { type CreationOptions, checkDType, checkOptions, creationOptions } from "../../runtime/tensors/options.js";

/** A column's name, or its position from 0. A negative position counts from the end. */
export type Column = string | number;

/** @internal Under this key, a caller that takes the options in another form says how messages should write them. */
export const SPELLING = Symbol("spelling");
export type Spelling = (option: string, value?: string | number | boolean | readonly string[]) => string;

export interface TableOptions {
  /** @internal */
  readonly [SPELLING]?: Spelling;
  /** The columns to read, in this order. One that is not in a list gives a tensor with one axis. */
  readonly columns?: Column | readonly Column[];
  /** One character. A space stands for any run of spaces and tabs. */
  readonly delimiter?: string;
  readonly decimal?: "." | ",";
  /** Whether the first row holds the columns' names. */
  readonly header?: boolean;
  /** How many lines to pass over at the top. */
  readonly skipRows?: number;
  /** Texts that stand for NaN, such as "NA". */
  readonly missing?: readonly string[];
  /** Whether a row of only empty cells is a row of NaN. Otherwise it is left out. */
  readonly keepEmptyRows?: boolean;
  /** Whether every line that starts with `#`, `%` or `//` is a comment, or none is. */
  readonly comments?: boolean;
  /** Such as "windows-1251". A byte-order mark overrides it. */
  readonly encoding?: string;
}

export interface LoadOptions<D extends DType = DType> extends CreationOptions<D>, TableOptions {
  /** In a file of named arrays, the one to read, or a list of them. */
  readonly dataset?: string | readonly string[];
}

export interface SaveOptions {
  /** In a file of named arrays, the name for a single tensor. */
  readonly dataset?: string;
  /** In a table, the names for a header. */
  readonly columns?: readonly string[];
  /** Ranks that save together, so that one writes for all. By default they are those of the split tensors. */
  readonly comm?: Communicator;
}

type Rule = readonly [wanted: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): value is string => typeof value === "string";
const isColumn = (value: unknown): boolean => isText(value) || Number.isInteger(value);
const isListOf = (value: unknown, accepts: Rule[1]): boolean => Array.isArray(value) && [...value].every(accepts);

const flag: Rule = ["true or false", (value) => typeof value === "boolean"];

type TableOption = keyof TableOptions & string;

const tableRules: Record<TableOption, Rule> = {
  columns: ["a name or a position, or a list of them", (value) => isColumn(value) || isListOf(value, isColumn)],
  delimiter: ["a tab, a space or a punctuation mark", (value) => isText(value) && /^[\t ,;:|!$&*/=@^~]$/.test(value)],
  decimal: ['"." or ","', (value) => value === "." || value === ","],
  header: flag,
  skipRows: ["a number of lines", (value) => Number.isInteger(value) && (value as number) >= 0],
  missing: ["a list of texts", (value) => isListOf(value, isText)],
  keepEmptyRows: flag,
  comments: flag,
  encoding: ["the name of an encoding", isText],
};

const loadRules: Record<string, Rule> = {
  dataset: ["a name or a list of names", (value) => isText(value) || isListOf(value, isText)],
  ...tableRules,
};

const saveRules: Record<string, Rule> = {
  dataset: ["a name", isText],
  columns: ["a list of names", (value) => isListOf(value, isText)],
};

export const tableOptions = Object.keys(tableRules) as TableOption[];

const asProperty: Spelling = (option, value) => (value === undefined ? option : `${option}: ${JSON.stringify(value)}`);

/** An option, with or without a value, as the user would write it. */
export const spell = (options: TableOptions, ...given: Parameters<Spelling>): string =>
  (options[SPELLING] ?? asProperty)(...given);

function checkRules(options: object, rules: Record<string, Rule>): void {
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined || !rules[key] || rules[key][1](value)) continue;
    throw new TensorcError(`${key} must be ${rules[key][0]}, but it is ${describe(value)}`);
  }
}

export function checkPath(caller: string, path: unknown): void {
  if (path instanceof URL ? path.protocol === "file:" : isText(path) && /^[^\0]+$/.test(path)) return;
  throw new TensorcError(`${caller} takes a path or a file URL first, but was given ${describe(path)}`);
}

export function checkLoadOptions(options: LoadOptions): void {
  checkOptions("io.load", options, [...creationOptions, ...Object.keys(loadRules)]);
  checkRules(options, loadRules);
  if (options.dtype !== undefined) checkDType(options.dtype);
}

export function checkSaveOptions(options: SaveOptions): void {
  checkOptions("io.save", options, [...Object.keys(saveRules), "comm"]);
  checkRules(options, saveRules);
}

/** An option that a format has no use for is refused, as the user expects it to do something. */
export function refuseOptions<O extends object>(options: O, keys: readonly (keyof O & string)[], format: string): void {
  const given = keys.find((key) => options[key] !== undefined);
  if (given) throw new TensorcError(`the option "${spell(options, given)}" does not apply to ${format}`);
}
