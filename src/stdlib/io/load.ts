/** Has each rank read its part of a file, and then has the ranks compare notes. */
import { basename } from "node:path";
import { TensorcError } from "../../ir/error.js";
import { formatShape } from "../../runtime/arrays/format.js";
import type { Placement } from "../../runtime/devices/device.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { uploadRows } from "../../runtime/sparse/upload.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { ProgressBar } from "../progress.js";
import { pathOf, within } from "./failure.js";
import { type LoadRequest, type Loaded, SparseRows } from "./format.js";
import { formatToRead } from "./formats.js";
import { InputFile } from "./input.js";
import { type LoadOptions, refuseOptions, tableOptions } from "./options.js";

async function readLocally(path: string, request: Omit<LoadRequest, "file" | "progress">): Promise<Loaded> {
  const file = await InputFile.open(path);
  const bar = new ProgressBar(`Loading ${basename(path)}`);
  try {
    const { title, defaultName, isTable, isSequential, code } = await formatToRead(file);
    if (file.isGzipped && !isSequential)
      throw new TensorcError(`${title} cannot be read through gzip: unpack it first`);
    if (!defaultName) refuseOptions(request.options, ["dataset"], title);
    if (!isTable) refuseOptions(request.options, tableOptions, title);
    const { read } = await code();
    return await read({ ...request, file, progress: (share) => bar.update(share) });
  } finally {
    bar.close();
    await file.close();
  }
}

function outlineOf(loaded: Loaded): string {
  if (loaded instanceof SparseRows) return `a sparse matrix of ${loaded.rows.dtype} ${formatShape(loaded.shape)}`;
  if (loaded instanceof Tensor) {
    return `${loaded.dtype} ${formatShape(loaded.shape)}${loaded.split === null ? "" : ` split on axis ${loaded.split}`}`;
  }
  return `{ ${Object.entries(loaded)
    .map(([name, tensor]) => `${name}: ${outlineOf(tensor)}`)
    .join(", ")} }`;
}

export async function loadFile(
  given: string | URL,
  options: LoadOptions,
  placement: Placement,
): Promise<Exclude<Loaded, SparseRows> | CsrMatrix> {
  const path = pathOf(given);
  const place = `cannot load ${path}`;
  // Another rank may still be saving the file.
  await placement.comm.agree("starting to load a file", () => {});
  let loaded!: Loaded;
  const reports = await placement.comm.allGatherJson("loading a file", async () => {
    const warnings: Record<string, string> = {};
    const warn = (kind: string, message: string): void => void (warnings[kind] ??= `${path}: ${message}`);
    loaded = await within(place, () => readLocally(path, { options, placement, warn }));
    return { outline: outlineOf(loaded), warnings };
  });

  const odd = reports.findIndex(({ outline }) => outline !== reports[0].outline);
  if (odd >= 0 && (options.split ?? null) !== null) {
    const reason = `${place}: rank 0 read ${reports[0].outline}, but rank ${odd} read ${reports[odd].outline}`;
    throw new TensorcError(reason, undefined, "With split, all ranks must read the same file.");
  }
  const firstOfEachKind = new Map(reports.toReversed().flatMap(({ warnings }) => Object.entries(warnings)));
  if (placement.comm.rank === 0) for (const text of firstOfEachKind.values()) console.warn(`tensorc: ${text}`);
  if (!(loaded instanceof SparseRows)) return loaded;
  const { rows, split } = loaded;
  return placement.comm.turn("loading a file", () => uploadRows(() => rows, split, placement));
}
