/**
 * Reads plain rows straight from their bytes, several times faster than a parser that makes a string of each cell.
 * It stops at any row that is not plain, and leaves it to the full rules. It never reports an error itself.
 */
import { integerRange, isBigInteger, isInexact, partOf } from "../../../ir/dtype.js";
import type { CellReader } from "./cell-reader.js";
import type { TableLayout } from "./layout.js";
import { BLANKS, type Cursor } from "./records.js";
import type { RowStore } from "./row-store.js";

// An enumeration's members are inlined, where a bundler would turn constants into variables.
const enum Byte {
  Tab = 0x09,
  LineFeed = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Quote = 0x22,
  Hash = 0x23,
  Percent = 0x25,
  Plus = 0x2b,
  Minus = 0x2d,
  Slash = 0x2f,
  Zero = 0x30,
  Nine = 0x39,
  UpperE = 0x45,
  Backtick = 0x60,
  LowerE = 0x65,
  LowerT = 0x74,
  Delete = 0x7f,

  None = -1,
}

/** Powers of ten up to this are exact as doubles. */
const EXACT_POWERS = 22;
const POWERS = Float64Array.from({ length: 100 }, (_, power) => Number(`1e${power}`));
/** More than the error of summing up to `POWERS.length` digits in a double, and scaling them. */
const SLACK = 1e-13;
const DECLINED = -1;
const LOWER_CASE_BIT = 0x20;

/** Whether a row that starts so may be a comment, or a row of totals. */
function mayBeNoData(bytes: Buffer, at: number): boolean {
  const first = bytes[at];
  if (first === Byte.Percent || first === Byte.Slash || first === Byte.Backtick) return true;
  return (first | LOWER_CASE_BIT) === Byte.LowerT && (bytes[at + 2] | LOWER_CASE_BIT) === Byte.LowerT;
}

export class Skimmer {
  readonly #values: Float64Array;
  readonly #isWanted: Uint8Array;
  readonly #noneWanted: Uint8Array;
  readonly #separator: number;
  /** The byte that may pad a cell, besides a space. */
  readonly #padding: number;
  readonly #quotedMark: number;
  readonly #bareMark: number;
  readonly #isSingle: boolean;
  readonly #range: readonly [number, number] | undefined;
  /** The numbers that stand for NaN, rounded so that no spelling of one is missed. */
  readonly #sentinels: readonly number[];
  /** A whole number above this may be rounded, which calls for a warning or for exact arithmetic. */
  #exactUpTo = 0;

  constructor(
    private readonly layout: TableLayout,
    private readonly columns: readonly number[],
    private readonly cells: CellReader,
    /** Without one, rows are only checked. */
    private readonly store?: RowStore,
  ) {
    const { dtype, plainMark } = cells;
    this.#values = new Float64Array(layout.width);
    this.#noneWanted = new Uint8Array(layout.width);
    this.#isWanted = new Uint8Array(layout.width);
    for (const column of columns) this.#isWanted[column] = 1;
    this.#separator = layout.delimiter.charCodeAt(0);
    this.#padding = layout.delimiter === BLANKS ? Byte.Tab : Byte.Space;
    this.#quotedMark = plainMark?.charCodeAt(0) ?? Byte.None;
    this.#bareMark = this.#quotedMark === this.#separator ? Byte.None : this.#quotedMark;
    this.#isSingle = partOf(dtype) === "float32";
    this.#sentinels = cells.missing.numbers.map(Math.fround);
    this.#range = isInexact(dtype) ? undefined : (integerRange(dtype).map(Number) as [number, number]);
  }

  /** Moves past up to `limit` rows, stores them if `keeps`, and gives their number. */
  skim(cursor: Cursor, limit: number, keeps: boolean): number {
    const { bytes } = cursor;
    const isWanted = keeps ? this.#isWanted : this.#noneWanted;
    this.#exactUpTo = this.cells.hasSeenRounding ? Infinity : this.#isSingle ? 2 ** 24 : Number.MAX_SAFE_INTEGER;
    let rows = 0;
    for (; rows < limit && cursor.at < bytes.length; rows++) {
      const next = this.#scanRow(bytes, cursor.at, isWanted);
      if (next === DECLINED || (keeps && !this.#storeRow())) break;
      cursor.at = next;
    }
    cursor.line += rows;
    return rows;
  }

  /** Gives the start of the next row. */
  #scanRow(bytes: Buffer, start: number, isWanted: Uint8Array): number {
    const separator = this.#separator;
    const padding = this.#padding;
    const last = this.layout.width - 1;
    let at = start;
    let isBlank = true;
    for (let column = 0; ; column++) {
      while (bytes[at] === Byte.Space || bytes[at] === padding) at++;
      const isQuoted = bytes[at] === Byte.Quote;
      if (isQuoted) at++;
      const first = bytes[at];
      if (isWanted[column]) {
        const end = this.#scanNumber(bytes, at, isQuoted ? this.#quotedMark : this.#bareMark, column);
        if (end !== DECLINED) at = end;
        else if (this.cells.hasSeenEmpty) this.#values[column] = NaN;
        else return DECLINED;
        isBlank &&= end === DECLINED;
      } else {
        if (isBlank && mayBeNoData(bytes, at)) return DECLINED;
        const end = this.#passCell(bytes, at, isQuoted);
        if (isBlank && end > at && !(first > Byte.Space && first < Byte.Delete)) return DECLINED;
        isBlank &&= end === at;
        at = end;
      }
      if (isQuoted && bytes[at++] !== Byte.Quote) return DECLINED;
      const cellEnd = at;
      while (bytes[at] === Byte.Space || bytes[at] === padding) at++;
      if (column === last) break;
      if (separator !== Byte.Space) {
        if (bytes[at++] !== separator) return DECLINED;
      } else if (at === cellEnd || bytes[at] === Byte.LineFeed || bytes[at] === Byte.Return) return DECLINED;
    }
    while (bytes[at] === separator) at++;
    if (isBlank) return DECLINED;
    if (bytes[at] === Byte.Return) return at + (bytes[at + 1] === Byte.LineFeed ? 2 : 1);
    return bytes[at] === Byte.LineFeed ? at + 1 : DECLINED;
  }

  /** Gives the end of a cell that is not wanted, or of as much of it as is plain. */
  #passCell(bytes: Buffer, start: number, isQuoted: boolean): number {
    const stop = isQuoted ? Byte.Quote : this.#separator;
    const otherStop = isQuoted ? Byte.Quote : Byte.Hash;
    const blankStop = stop === Byte.Space ? Byte.Tab : stop;
    for (let at = start; ; at++) {
      const byte = bytes[at];
      if (byte === stop || byte === otherStop || byte === blankStop || byte === Byte.LineFeed || byte === Byte.Return)
        return at;
    }
  }

  /** Puts a number among the row's values, and gives its end. */
  #scanNumber(bytes: Buffer, start: number, mark: number, column: number): number {
    let at = start;
    let byte = bytes[at];
    // Without a branch, since signs are hard to predict.
    const isNegative = +(byte === Byte.Minus);
    byte = bytes[(at += isNegative | +(byte === Byte.Plus))];
    const first = at;
    let mantissa = 0;
    for (; byte >= Byte.Zero && byte <= Byte.Nine; byte = bytes[++at]) mantissa = mantissa * 10 + (byte - Byte.Zero);
    let digits = at - first;
    let exponent = 0;
    if (byte === mark) {
      const fraction = ++at;
      for (byte = bytes[at]; byte >= Byte.Zero && byte <= Byte.Nine; byte = bytes[++at]) {
        mantissa = mantissa * 10 + (byte - Byte.Zero);
      }
      exponent = fraction - at;
      digits -= exponent;
    } else if (mantissa > this.#exactUpTo) return DECLINED;
    if (digits === 0 || digits >= POWERS.length) return DECLINED;

    if (byte === Byte.LowerE || byte === Byte.UpperE) {
      const sign = bytes[++at] === Byte.Minus ? -1 : 1;
      if (sign < 0 || bytes[at] === Byte.Plus) at++;
      const powerStart = at;
      let power = 0;
      for (byte = bytes[at]; byte >= Byte.Zero && byte <= Byte.Nine; byte = bytes[++at])
        power = power * 10 + (byte - Byte.Zero);
      if (at === powerStart || at > powerStart + 3) return DECLINED;
      exponent += sign * power;
    }

    // One operation on two exact doubles is rounded correctly.
    const isExact = mantissa <= Number.MAX_SAFE_INTEGER && exponent >= -EXACT_POWERS && exponent <= 0;
    const value = isExact ? mantissa / POWERS[-exponent] : this.#roundCarefully(bytes, first, at, mantissa, exponent);
    this.#values[column] = value * (1 - 2 * isNegative);
    return value < Infinity ? at : DECLINED;
  }

  /** Gives infinity for a number that the dtype cannot hold, or may not hold exactly. */
  #roundCarefully(bytes: Buffer, start: number, end: number, mantissa: number, exponent: number): number {
    if (this.#range) return Infinity;
    if (this.#isSingle && Math.abs(exponent) < POWERS.length) {
      const estimate = exponent < 0 ? mantissa / POWERS[-exponent] : mantissa * POWERS[exponent];
      const single = Math.fround(estimate * (1 + SLACK));
      if (single === Math.fround(estimate * (1 - SLACK))) return single;
    }
    const value = Number(bytes.toString("latin1", start, end).replace(",", "."));
    return this.#isSingle ? Math.fround(value) : value;
  }

  #hasSentinel(): boolean {
    return this.columns.some((column) => this.#sentinels.includes(Math.fround(this.#values[column])));
  }

  #storeRow(): boolean {
    const { columns, store } = this;
    const values = this.#values;
    if (this.#sentinels.length > 0 && this.#hasSentinel()) return false;
    if (!store) return true;
    const { block, offset, stride } = store;
    if (this.#range) {
      const [low, high] = this.#range;
      const isBig = isBigInteger(this.cells.dtype);
      for (let at = 0; at < columns.length; at++) {
        const value = values[columns[at]];
        if (!Number.isInteger(value) || value < low || value > high) return false;
        block[offset + at] = isBig ? BigInt(value) : value;
      }
    } else for (let at = 0; at < columns.length; at++) block[offset + at * stride] = values[columns[at]];
    store.commit();
    return true;
  }
}
