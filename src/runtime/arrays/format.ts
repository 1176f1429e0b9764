import { type ArrayOf, type DType, partOf } from "../../ir/dtype.js";
import { itemAt } from "./elements.js";
import { elementCount } from "./shard.js";

/** A summary of more elements than this shows only the ends of each axis. */
const SUMMARY_ABOVE = 1000;
const EDGE_ROWS = 3;

/** The fewest digits that give the same `float32` back. */
function shortestSingle(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return Number(value.toPrecision(9));
}

export function formatItem(dtype: DType, data: ArrayOf, at: number): string {
  const digits = (value: number): string =>
    Object.is(value, -0) ? "-0" : String(partOf(dtype) === "float32" ? shortestSingle(value) : value);
  const item = itemAt(dtype, data, at);
  if (!Array.isArray(item)) return typeof item === "number" ? digits(item) : String(item);
  return `${digits(item[0])}${item[1] < 0 ? "" : "+"}${digits(item[1])}i`;
}

/** Elements in nested brackets, with aligned columns. */
export function formatElements(dtype: DType, data: ArrayOf, shape: readonly number[], summarize: boolean): string {
  if (elementCount(shape) === 0) return "[]";
  const isCut = summarize && elementCount(shape) > SUMMARY_ABOVE;
  const rowsShown = (length: number): (number | undefined)[] =>
    isCut && length > 2 * EDGE_ROWS
      ? Array.from({ length: 2 * EDGE_ROWS + 1 }, (_, at) =>
          at < EDGE_ROWS ? at : at === EDGE_ROWS ? undefined : length - 2 * EDGE_ROWS - 1 + at,
        )
      : Array.from({ length }, (_, at) => at);
  const render = (cell: (at: number) => string, axis = 0, start = 0): string => {
    if (axis === shape.length) return cell(start);
    const stride = elementCount(shape.slice(axis + 1));
    const rows = rowsShown(shape[axis]).map((row) =>
      row === undefined ? "..." : render(cell, axis + 1, start + row * stride),
    );
    const breaks = "\n".repeat(shape.length - axis - 1);
    return `[${rows.join(breaks ? `,${breaks}${" ".repeat(axis + 1)}` : ", ")}]`;
  };
  let width = 0;
  if (shape.length > 1) render((at) => ((width = Math.max(width, formatItem(dtype, data, at).length)), ""));
  return render((at) => formatItem(dtype, data, at).padStart(width));
}

export const formatShape = (shape: readonly unknown[]): string => `[${shape.join(", ")}]`;

/** A short account of any value, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  if ("countsDisplsNnz" in value) return "a sparse matrix";
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (kind === "Promise") return "a promise (is an `await` missing?)";
  return kind === "Object" ? "an object" : `${/^[AEIO]/.test(kind) ? "an" : "a"} ${kind.replace(/^Tensor$/, "tensor")}`;
}
