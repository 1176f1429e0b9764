/** SciPy's sparse .npz: the arrays of one of its layouts, and the name of that layout. */
import { type ArrayOf, type DType, dtypes } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { describe, formatShape } from "../../../runtime/arrays/format.js";
import { alone } from "../../../runtime/ranks/world.js";
import { checkIndptr, checkMatrixShape, checkRowSplit, readRows, rowsKept } from "../../../runtime/sparse/from-data.js";
import { partsPerValue } from "../../../runtime/sparse/host-rows.js";
import { stagingDevice } from "../../../runtime/tensors/host-copies.js";
import type { Tensor } from "../../../runtime/tensors/tensor.js";
import type { Archive } from "../archive.js";
import { within } from "../failure.js";
import { type LoadRequest, SparseRows } from "../format.js";
import { readArray } from "../stored-array.js";

type Get = (name: string) => Promise<Tensor>;
type Shape = readonly [rows: number, columns: number];

const numbersOf = (x: Tensor): Float64Array => Float64Array.from(x.dataSync() as ArrayLike<number>, Number);

/** The run that each of `count` items is in. */
function runOfEach(offsets: Tensor, runs: number, count: number): Float64Array {
  const [indptr, found] = [checkIndptr(offsets, runs, count), new Float64Array(count)];
  for (let run = 0; run < runs; run++) found.fill(run, indptr[run], indptr[run + 1]);
  return found;
}

function checkRank(data: Tensor, rank: number): readonly number[] {
  if (data.ndim === rank) return data.shape;
  throw new TensorcError(`its data should have ${rank} axes, but has shape ${formatShape(data.shape)}`);
}

/** The elements of `data` that are not 0, and to which `place` gives a row and a column. */
function scattered(data: Tensor, place: (at: number) => Shape | undefined): object {
  const [elements, parts] = [data.dataSync(), partsPerValue(data.dtype)];
  const [rows, cols, kept]: number[][] = [[], [], []];
  for (let at = 0; at < data.size; at++) {
    const found =
      Number(elements[at * parts]) !== 0 || Number(elements[(at + 1) * parts - 1]) !== 0 ? place(at) : undefined;
    if (!found) continue;
    rows.push(found[0]);
    cols.push(found[1]);
    for (let part = 0; part < parts; part++) kept.push(at * parts + part);
  }
  const values: ArrayOf = new dtypes[data.dtype].array(kept.length);
  kept.forEach((from, to) => (values[to] = elements[from]));
  return { rows, cols, data: values };
}

/** Each gives what `csrMatrix` takes, without the shape. */
const layouts: Record<
  string,
  (get: Get, data: Tensor, shape: Shape, has: (name: string) => boolean) => Promise<object>
> = {
  csr: async (get, data) => ({ indptr: await get("indptr"), indices: await get("indices"), data }),
  csc: async (get, data, shape) => ({
    rows: await get("indices"),
    cols: runOfEach(await get("indptr"), shape[1], data.size),
    data,
  }),
  async coo(get, data, _, has) {
    if (!has("coords")) return { rows: await get("row"), cols: await get("col"), data };
    const both = numbersOf(await get("coords"));
    return { rows: both.subarray(0, data.size), cols: both.subarray(data.size), data };
  },
  async dia(get, data, shape) {
    const [offsets, [, length]] = [numbersOf(await get("offsets")), checkRank(data, 2)];
    return scattered(data, (at) => {
      const [row, column] = [(at % length) - offsets[Math.floor(at / length)], at % length];
      return row < 0 || row >= shape[0] || column >= shape[1] ? undefined : [row, column];
    });
  },
  async bsr(get, data, shape) {
    const [blocks, height, width] = checkRank(data, 3);
    const [tops, lefts] = [runOfEach(await get("indptr"), shape[0] / height, blocks), numbersOf(await get("indices"))];
    return scattered(data, (at) => {
      const block = Math.floor(at / (height * width));
      return [tops[block] * height + (Math.floor(at / width) % height), lefts[block] * width + (at % width)];
    });
  },
};

export async function readSparse(layout: string, archive: Archive, request: LoadRequest): Promise<SparseRows> {
  if (!Object.hasOwn(layouts, layout)) {
    throw new TensorcError(
      `its sparse format is ${describe(layout)}, but only ${Object.keys(layouts).join(", ")} are known`,
    );
  }
  const split = checkRowSplit(request.options.split);
  const get = (name: string, dtype?: DType): Promise<Tensor> =>
    within(`array ${describe(name)}`, async () => {
      const array = await archive.open(name);
      if (!array) throw new TensorcError(`a sparse matrix in the format ${layout} needs it, but it is missing`);
      return readArray(array, { ...request, options: { dtype }, placement: { device: stagingDevice, comm: alone } });
    });
  const [shape, data] = [
    checkMatrixShape([...numbersOf(await get("shape"))]),
    await get("data", request.options.dtype),
  ];
  const source = await layouts[layout](get, data, shape, (name) => archive.names().includes(name));
  const rows = readRows({ ...source, shape }, data.dtype, (count) => rowsKept(count, split, request.placement.comm));
  return new SparseRows(rows, shape, split);
}
