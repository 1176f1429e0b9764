/** Has rank 0 write a file, with the other ranks supplying their parts. */
import { basename } from "node:path";
import { bytesOf } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { ProgressBar } from "../progress.js";
import { pathOf, within } from "./failure.js";
import type { Format, OutgoingArray } from "./format.js";
import { formatToWrite } from "./formats.js";
import { type Fetch, supplyRankZero } from "./gather.js";
import { type SaveOptions, refuseOptions } from "./options.js";
import { asksForGzip, replaceFile } from "./output.js";
import type { Snapshot } from "./snapshot.js";

const PIECE_BYTES = 2 ** 23;

function checkFormatSuits(
  format: Format,
  path: string,
  { entries, sparseShape }: Snapshot,
  options: SaveOptions,
): void {
  const { title, defaultName, isTable, isSequential, holdsSparse } = format;
  const isLone = entries.length === 1 && entries[0].name === undefined;
  if (asksForGzip(path) && !isSequential) throw new TensorcError(`${title} cannot be gzipped`);
  if (sparseShape) {
    if (holdsSparse) return refuseOptions(options, ["columns", "dataset"], "a sparse matrix");
    throw new TensorcError(
      `${title} cannot hold a sparse matrix`,
      undefined,
      "Use .mtx or .npz, or save its toDense().",
    );
  }
  if (!isTable) refuseOptions(options, ["columns"], title);
  if (!defaultName || !isLone) refuseOptions(options, ["dataset"], isLone ? title : "an object of tensors");
  if (!defaultName && !isLone) {
    throw new TensorcError(
      `${title} holds one tensor`,
      undefined,
      "For an object of them, use .npz, .safetensors or .h5.",
    );
  }
}

async function writeFile(path: string, snapshot: Snapshot, options: SaveOptions, fetch: Fetch): Promise<void> {
  const format = formatToWrite(path);
  checkFormatSuits(format, path, snapshot, options);
  const { write } = await format.code();
  if (!write) throw new TensorcError(`${format.title} can only be read`);

  const bar = new ProgressBar(`Saving ${basename(path)}`);
  const total = snapshot.entries.reduce((sum, { tensor }) => sum + tensor.size, 0);
  let done = 0;
  const arrays = snapshot.entries.map(({ name, tensor: { dtype, shape, size } }, index): OutgoingArray => ({
    name: name ?? options.dataset ?? format.defaultName ?? "",
    dtype,
    shape,
    async *pieces() {
      const step = PIECE_BYTES / bytesOf(dtype);
      for (let start = 0; start < size; start += step) {
        const end = Math.min(start + step, size);
        yield await fetch({ index, start, end });
        bar.update((done += end - start) / total);
      }
    },
  }));
  await replaceFile(path, (file) => write({ file, arrays, options, sparseShape: snapshot.sparseShape })).finally(() =>
    bar.close(),
  );
}

export async function saveFile(given: string | URL, snapshot: Snapshot, options: SaveOptions): Promise<void> {
  const path = pathOf(given);
  const place = `cannot save ${path}`;
  const { comm, entries } = snapshot;
  const outlines = await comm.allGatherJson("starting to save a file", () =>
    JSON.stringify([path, entries.map(({ name, tensor: { dtype, shape, split } }) => [name, dtype, shape, split])]),
  );
  const odd = outlines.findIndex((outline) => outline !== outlines[0]);
  if (odd >= 0) {
    const reason = `${place}: ranks 0 and ${odd} differ in the path, or in the tensors' names, dtypes, shapes or splits`;
    throw new TensorcError(reason, undefined, "The ranks of a split tensor save one file together.");
  }
  const tensors = entries.map(({ tensor }) => tensor);
  await supplyRankZero(comm, tensors, (fetch) => within(place, () => writeFile(path, snapshot, options, fetch)));
}
