/** The rules by which a cell's text becomes an element. skim.ts is a short cut for the plainest cells, and no more. */
import {
  type ArrayOf,
  type DType,
  integerRange,
  isBigInteger,
  isComplex,
  isInexact,
  partOf,
} from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import type { FileRequest } from "../format.js";
import { type Spelling, spell } from "../options.js";
import type { TableLayout } from "./layout.js";
import { MissingValues, looksMissing } from "./missing.js";
import { type DecimalMark, booleanOf, complexParts, markShownBy, respell, wholeValue } from "./number.js";

/** `unseen`: no cell so far has shown the mark. `absent`: none in the whole file does. */
export type Decimal = DecimalMark | "unseen" | "absent";

/** A cell cannot be read until the rest of the file has been searched for its decimal mark. */
export class MarkNeeded extends Error {}

const MARK_NAMES = { ".": "point", ",": "comma" };

export function markIn(cells: readonly string[], columns: readonly number[]): DecimalMark | undefined {
  const texts = columns.map((column) => cells[column] ?? "").filter((cell) => /[.,]/.test(cell));
  return texts
    .flatMap((cell) => complexParts(cell) ?? [cell])
    .map(markShownBy)
    .find(Boolean);
}

/** The wanted columns have the first say. */
export function decimalInSample(
  { options }: FileRequest,
  { sample, width }: TableLayout,
  wanted: readonly number[],
): Decimal {
  const markAmong = (columns: readonly number[]): DecimalMark | undefined =>
    markIn(sample.find((cells) => markIn(cells, columns)) ?? [], columns);
  return options.decimal ?? markAmong(wanted) ?? markAmong([...Array(width).keys()]) ?? "unseen";
}

export class CellReader {
  /** Whether these have been warned of, after which they need no attention. */
  hasSeenEmpty: boolean;
  hasSeenRounding = false;
  /** The mark of the cells that need no second look. Semicolons suggest a country where 1.234 is a whole number. */
  readonly plainMark: DecimalMark | undefined;
  readonly missing: MissingValues;
  #line = 0;
  #column = 0;

  constructor(
    readonly dtype: DType,
    private readonly decimal: Decimal,
    private readonly layout: TableLayout,
    private readonly request: FileRequest,
  ) {
    this.plainMark = decimal === "." || decimal === "," ? decimal : layout.delimiter === ";" ? undefined : ".";
    this.missing = new MissingValues(request.options.missing);
    this.hasSeenEmpty = this.missing.has("");
  }

  /** Puts the cell's value at `into[at]`, and an imaginary part after it. */
  read(cell: string, line: number, column: number, into: ArrayOf, at: number): void {
    [this.#line, this.#column] = [line, column];
    const { dtype } = this;
    if (isComplex(dtype)) {
      const parts = complexParts(cell);
      const [real, imaginary] = parts?.every((part) => respell(part, ".") ?? respell(part, ",")) ? parts : [cell, "0"];
      [into[at], into[at + 1]] = [this.#float(real), this.#float(imaginary)];
    } else into[at] = isInexact(dtype) ? this.#float(cell) : this.#integer(cell);
  }

  #place(): string {
    const name = this.layout.names?.[this.#column];
    return `line ${this.#line}, column ${this.#column + 1}${name ? ` (${describe(name)})` : ""}`;
  }

  #refuse(cell: string, why: string, hint?: string): never {
    throw new TensorcError(
      `${this.#place()}: ${cell === "" ? "an empty cell" : describe(cell)} ${why}`,
      undefined,
      hint,
    );
  }

  #float(cell: string): number {
    if (this.missing.has(cell)) return NaN;
    if (cell === "") {
      if (!this.hasSeenEmpty)
        this.request.warn("empty", `${this.#place()} is empty; it and any other empty cell are NaN`);
      this.hasSeenEmpty = true;
      return NaN;
    }
    const spelling = this.#respell(cell);
    const value = partOf(this.dtype) === "float32" ? Math.fround(Number(spelling)) : Number(spelling);
    if (Math.abs(value) === Infinity && /\d/.test(spelling)) this.#refuse(cell, `does not fit in ${this.dtype}`);
    if (!this.hasSeenRounding && /^[-+]?\d{8,}$/.test(spelling) && BigInt(value) !== wholeValue(spelling)) {
      this.hasSeenRounding = true;
      const wider = { float32: "float64", complex64: "complex128" }[this.dtype as string] ?? "int64";
      const rounding = `${this.dtype} rounds ${describe(cell)} to ${BigInt(value)}`;
      this.request.warn(
        "rounding",
        `${this.#place()}: ${rounding}; ${this.#spell("dtype", wider)} may keep such numbers`,
      );
    }
    return value;
  }

  #integer(cell: string): number | bigint {
    const { dtype } = this;
    if (cell === "" || this.missing.has(cell)) this.#refuse(cell, `is NaN, which ${dtype} cannot hold`);
    const value = wholeValue(this.#respell(cell)) ?? this.#refuse(cell, `is not a whole number, as ${dtype} needs`);
    const [low, high] = integerRange(dtype);
    if (value < low || value > high) this.#refuse(cell, `does not fit in ${dtype}`);
    return isBigInteger(dtype) ? value : Number(value);
  }

  #respell(cell: string): string {
    const { decimal } = this;
    const truth = booleanOf(cell);
    if (truth !== undefined) return truth ? "1" : "0";
    const [point, comma] = [respell(cell, "."), respell(cell, ",")];
    if (!point && !comma) this.#refuse(cell, "is not a number", this.#adviceOnText(cell));
    if (point && (point === comma || decimal === ".")) return point;
    if (comma && decimal === ",") return comma;
    if (decimal === "." || decimal === ",") {
      const mark = MARK_NAMES[markShownBy(cell) as DecimalMark];
      this.#refuse(cell, `needs a decimal ${mark}, but this file's numbers have a decimal ${MARK_NAMES[decimal]}`);
    }
    if (point && this.plainMark && !cell.includes(",")) return point;
    if (decimal === "unseen") throw new MarkNeeded();
    const remedy = `Pass ${this.#spell("decimal", ".")} or ${this.#spell("decimal", ",")}.`;
    this.#refuse(cell, `is ambiguous: it may be ${point} or ${comma}`, remedy);
  }

  #adviceOnText(cell: string): string {
    if (looksMissing(cell)) return `To read it as NaN, pass ${this.#spell("missing", [cell])}.`;
    if (complexParts(cell)?.every((part) => respell(part, ".")))
      return "To read complex numbers, pass a complex dtype.";
    const top = `, and ${this.#spell("header")} or ${this.#spell("skipRows")} says where the data starts`;
    const isFirst = this.#line === this.layout.firstLine;
    return `The option ${this.#spell("columns")} leaves out a column of text${isFirst ? top : ""}.`;
  }

  #spell(...given: Parameters<Spelling>): string {
    return spell(this.request.options, ...given);
  }
}
