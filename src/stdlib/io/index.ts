/** Tensors in files. The readers and writers are imported when they are first needed, and only under Node. */
import type { DType } from "../../ir/dtype.js";
import { communicatorOf } from "../../runtime/ranks/world.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { deviceOrDefault } from "../../runtime/targets/registry.js";
import { stagingDevice } from "../../runtime/tensors/host-copies.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { type LoadOptions, type SaveOptions, checkLoadOptions, checkPath, checkSaveOptions } from "./options.js";
import { takeSnapshot } from "./snapshot.js";

export type { LoadOptions, SaveOptions };

type MatrixPath = `${string}.mtx${"" | ".gz"}`;
type ArchivePath = `${string}.${"npz" | "safetensors" | "h5" | "hdf5"}`;

/**
 * Reads a `.npy`, `.npz`, `.safetensors`, HDF5, IDX or Matrix Market file, or a table of numbers such as CSV. A Matrix
 * Market list of entries, and SciPy's sparse `.npz`, give a `CsrMatrix`; `io.load<CsrMatrix>(path)` says so to
 * TypeScript. A file of named arrays gives an object of tensors, unless `dataset` names one or it holds a single array
 * that was saved without a name.
 * All ranks of `comm` call it, and with `split` each keeps only its own part.
 * @example
 * await io.save("points.csv", tensor([[1, 2], [3, 4]]), { columns: ["x", "y"] });
 * await io.load("points.csv", { columns: "y", split: 0 }); // [2, 4]
 */
export function load<D extends DType = DType>(
  path: string | URL,
  options: LoadOptions<D> & { readonly dataset: readonly string[] },
): Promise<Record<string, Tensor<D>>>;
export function load<D extends DType = DType>(
  path: ArchivePath,
  options?: LoadOptions<D> & { readonly dataset?: undefined },
): Promise<Record<string, Tensor<D>> & Tensor<D>>;
export function load<D extends DType = DType>(path: MatrixPath, options?: LoadOptions<D>): Promise<CsrMatrix<D>>;
export function load<D extends DType = DType>(path: string | URL, options?: LoadOptions<D>): Promise<Tensor<D>>;
export function load<Result extends Tensor | CsrMatrix>(path: string | URL, options?: LoadOptions): Promise<Result>;
export async function load(
  path: string | URL,
  options: LoadOptions = {},
): Promise<Tensor | CsrMatrix | Record<string, Tensor>> {
  checkPath("io.load", path);
  checkLoadOptions(options);
  const [device, chosen] = [deviceOrDefault(options.device), { ...options }];
  return communicatorOf(options.comm).privately(async (comm) => {
    const { loadFile } = await import("#io");
    if (!device.remote) return loadFile(path, chosen, { device, comm });
    const loaded = await loadFile(path, chosen, { device: stagingDevice, comm });
    if (loaded instanceof CsrMatrix) return loaded.to(device.name).ready();
    if (loaded instanceof Tensor) return loaded.to(device.name);
    return Object.fromEntries(Object.entries(loaded).map(([name, staged]) => [name, staged.to(device.name)]));
  });
}

/**
 * Writes a tensor, an object of them, or a sparse matrix, in the format that the path's extension names. The file is
 * replaced only once it is complete. If a tensor is split, all its ranks call it, and it resolves on each when the
 * file is there.
 * @example
 * await io.save("model.safetensors", { weight: eye(2), bias: ones([2]) });
 * (await io.load("model.safetensors")).bias; // [1, 1]
 */
export async function save(
  path: string | URL,
  value: Tensor | CsrMatrix | Readonly<Record<string, Tensor>>,
  options: SaveOptions = {},
): Promise<void> {
  checkPath("io.save", path);
  checkSaveOptions(options);
  const [snapshot, chosen] = [takeSnapshot(value, options.comm), { ...options }];
  try {
    const { saveFile } = await import("#io");
    for (const { tensor } of snapshot.entries) await tensor.ready();
    await saveFile(path, snapshot, chosen);
  } finally {
    for (const { tensor } of snapshot.entries) tensor.dispose();
  }
}
