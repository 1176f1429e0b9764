/** Reads the rows that `tensorc cluster` works on, and says which parts of the file it left out. */
import { TensorcError } from "../../ir/error.js";
import { isInexact } from "../../ir/dtype.js";
import { isPlainObject } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import {
  all,
  full,
  io,
  isfinite,
  logicalNot,
  nonzero,
  reshape,
  scatterAdd,
  slice,
  sub,
  take,
  tensor,
} from "../../stdlib/index.js";
import type { Column, LoadOptions, TableOptions } from "../../stdlib/io/options.js";
import { LINES_KEPT } from "../../stdlib/io/table/survey.js";
import { count, listOf } from "./summary.js";
import { planTable } from "./table.js";

export interface Source extends Omit<TableOptions, "columns"> {
  readonly file: string;
  readonly columns?: readonly Column[];
  readonly dataset?: string;
  readonly dtype?: "float32" | "float64";
}

export interface Points {
  readonly points: Tensor;
  /** Of the columns. */
  readonly names: readonly string[];
  /** A sentence on each kind of thing that was left out. */
  readonly notes: readonly string[];
  /** From a label for each point, one for each row of the file. */
  labelRows(labels: Tensor): Tensor;
}

/** The label of a row that was left out. */
const NO_CLUSTER = -1;

export async function readPoints({ file, columns, dataset, dtype, ...reading }: Source): Promise<Points> {
  const table = await planTable(file, { ...reading, columns });
  const loaded = await loadRows(file, { ...(table?.options ?? reading), dataset, dtype });
  const rows = table || !columns ? loaded : pickColumns(file, loaded, columns);
  const names = table?.names ?? (columns ?? [...Array(rows.shape[1]).keys()]).map((at) => `column ${at}`);
  const notes = table?.notes ?? [];

  const isWhole = isInexact(rows.dtype) ? all(isfinite(rows), { axis: 1 }) : undefined;
  const [broken] = isWhole ? nonzero(logicalNot(isWhole)) : [];
  if (!isWhole || broken.shape[0] === 0) return { points: rows, names, notes, labelRows: (labels) => labels };
  const [total, lost] = [rows.shape[0], broken.shape[0]];
  if (lost === total) {
    const hint = "--columns can leave out the columns that lack them.";
    throw new TensorcError(`every row of ${file} has a missing or infinite value`, undefined, hint);
  }
  const first = table?.gapLines ?? [...(await slice(broken, [0, LINES_KEPT]).data())];
  const noun = `${table ? "line" : "position"}${lost === 1 ? "" : "s"}`;
  const note = `Left out ${count(lost, "row")} with a missing or infinite value: ${noun} ${listOf(first.map(String), lost)}.`;
  const [kept] = nonzero(isWhole);
  return {
    points: take(rows, kept, { axis: 0 }),
    names,
    notes: [...notes, note],
    labelRows: (labels) =>
      scatterAdd(full([total], NO_CLUSTER, { dtype: labels.dtype, split: 0 }), kept, sub(labels, NO_CLUSTER)),
  };
}

/** A row for each item along the first axis, so that images become rows of pixels. */
async function loadRows(file: string, options: LoadOptions): Promise<Tensor> {
  const loaded: Tensor | Record<string, Tensor> = await io.load(file, { ...options, split: 0 });
  if (!(loaded instanceof Tensor) && !isPlainObject(loaded))
    throw new TensorcError(`${file} holds a sparse matrix, and clustering needs a dense one`);
  const arrays = loaded instanceof Tensor ? [loaded] : Object.values<Tensor>(loaded);
  if (arrays.length !== 1) {
    const names = Object.keys(loaded).join(", ");
    throw new TensorcError(`${file} holds the arrays ${names}`, undefined, "Name one with --dataset.");
  }
  const [rows, ...item] = arrays[0].shape;
  return item.length === 1 ? arrays[0] : reshape(arrays[0], [rows, item.reduce((product, size) => product * size, 1)]);
}

function pickColumns(file: string, rows: Tensor, columns: readonly Column[]): Tensor {
  const width = rows.shape[1];
  const odd = columns.find((column) => typeof column !== "number" || column >= width || column < -width);
  if (odd !== undefined)
    throw new TensorcError(`${file} has no column ${odd}: its columns are numbered 0 to ${width - 1}`);
  return take(rows, tensor(columns as number[], { dtype: "int32" }), { axis: 1 });
}
