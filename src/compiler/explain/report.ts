/** The plan as data, which `--json` prints, and as text. */
import type { DType } from "../../ir/dtype.js";
import { type SourcePosition, formatDiagnostic } from "../../ir/error.js";
import { indent } from "../../ir/print.js";

export interface Line {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export interface Bytes {
  /** On the rank where it is most. Null if a size was not given, or if it depends on data and has no bound. */
  readonly bytes: number | null;
  readonly isUpperBound: boolean;
  readonly byRank: Readonly<Record<number, number | null>>;
}

export interface ValueReport {
  readonly name: string;
  readonly dtype: DType;
  readonly shape: readonly string[];
  readonly split: number | null;
  /** Otherwise it is fused into what reads it, and never exists whole. */
  readonly isStored: boolean;
}

interface Step {
  /** The place among the function's loops of the innermost one that it is in. */
  readonly loop: number | null;
  readonly lines: readonly Line[];
}

export interface FunctionReport {
  readonly name: string;
  readonly missingDims: readonly string[];
  readonly values: readonly ValueReport[];
  readonly kernels: readonly (Step & { readonly name: string })[];
  readonly collectives: readonly (Step & Bytes & { readonly kind: string; readonly values: readonly string[] })[];
  /** A loop whose `iterations` are not known has no part in `sentPerCall`. */
  readonly loops: readonly { lines: readonly Line[]; iterations: number | null; sentPerIteration: Bytes }[];
  readonly sentPerCall: Bytes;
  /** Of arguments, temporaries and results together, on one thread. */
  readonly peakMemory: Bytes;
  readonly warnings: readonly { readonly reason: string; readonly position?: SourcePosition }[];
}

export interface Report {
  readonly ranks: number;
  readonly dims: Readonly<Record<string, number>>;
  readonly functions: readonly FunctionReport[];
  readonly skipped: readonly { readonly name: string; readonly reason: string }[];
}

const UNITS = ["kB", "MB", "GB", "TB", "PB"];

export function formatBytes({ bytes, isUpperBound }: Bytes): string {
  if (bytes === null) return "an unknown number of bytes";
  const power = Math.min(UNITS.length, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const rounded = bytes >= 1e6 ? ` (${(bytes / 1000 ** power).toPrecision(3)} ${UNITS[power - 1]})` : "";
  return `${isUpperBound ? "at most " : ""}${bytes.toLocaleString("en")} ${bytes === 1 ? "byte" : "bytes"}${rounded}`;
}

const quote = (lines: readonly Line[]): string[] =>
  indent(lines.map(({ file, line, text }) => `${file}:${line}: ${text}`));
const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? ["", title, ...indent(lines)] : [];

function table(rows: readonly (readonly string[])[]): string[] {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widthOf(column)))
      .join("  ")
      .trimEnd(),
  );
}

function loopName({ loops }: FunctionReport, loop: number): string {
  const line = loops[loop].lines.at(0)?.line;
  return line === undefined ? "a loop of the library" : `the loop at line ${line}`;
}

/** What the busiest rank sends and holds. */
export function totalsOf(report: FunctionReport, ranks: number): string[] {
  const isOpen = report.loops.some(({ iterations }) => iterations === null);
  const sent = [
    `sends ${formatBytes(report.sentPerCall)} a call${isOpen ? ", without the loops of unknown length" : ""}`,
    ...report.loops.map(
      ({ iterations, sentPerIteration }, loop) =>
        `sends ${formatBytes(sentPerIteration)} an iteration of ${loopName(report, loop)}${iterations === null ? "" : `, ${iterations} times`}`,
    ),
  ];
  const totals = [...(ranks > 1 ? sent : []), `holds ${formatBytes(report.peakMemory)} at its peak`];
  const missing = report.missingDims.map((name) => `${name}=…`).join(",");
  return missing ? [`For figures, add --dims ${missing}`] : totals;
}

function formatFunction(report: FunctionReport, ranks: number): string[] {
  const where = ({ loop }: Step): string => (loop === null ? "" : `, in ${loopName(report, loop)}`);
  const values = report.values.map(({ name, dtype, shape, split, isStored }) => [
    name,
    `${dtype}[${shape.join(", ")}]`,
    split === null ? "replicated" : `split ${split}`,
    isStored ? "" : "fused",
  ]);
  return [
    `${report.name}, on ${ranks === 1 ? "one rank" : `${ranks.toLocaleString("en")} ranks`}`,
    ...section("Values", table(values)),
    ...section(
      "Kernels",
      report.kernels.flatMap((kernel) => [`${kernel.name}${where(kernel)}`, ...quote(kernel.lines)]),
    ),
    ...section(
      "Collectives",
      report.collectives.flatMap((one) => [
        `${one.kind} of ${one.values.join(", ")}: ${formatBytes(one)}${where(one)}`,
        ...quote(one.lines),
      ]),
    ),
    ...section(ranks === 1 ? "Memory" : "The busiest rank", totalsOf(report, ranks)),
    ...report.warnings.flatMap(({ reason, position }) => [
      "",
      formatDiagnostic("warning", position ? reason : `warning: ${reason}`, position),
    ]),
  ];
}

export function formatPlan({ ranks, functions, skipped }: Report): string {
  return [
    ...functions.map((report) => formatFunction(report, ranks).join("\n")),
    ...skipped.map(({ reason }) => reason),
  ].join("\n\n");
}
