/** Data from shard files. Each rank reads its own run of them, and together they are the rows in the files' order. */
import { dtypes } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { shardLength, shardStart } from "../../runtime/arrays/shard.js";
import type { Placement } from "../../runtime/devices/device.js";
import { alone } from "../../runtime/ranks/world.js";
import { tensor } from "../../runtime/tensors/from-data.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { slice } from "../indexing.js";
import { type LoadOptions, load } from "../io/index.js";
import { type Batch, dispose } from "./feed.js";
import { type Contribution, asBatch, contributionOf, joinRows, together } from "./parts.js";

/** What `io.load` gives: one tensor, or an object of them. */
type Content = Tensor & Record<string, Tensor>;

export interface Reading {
  /** Options for `io.load`. */
  readonly load?: Omit<LoadOptions, "split" | "comm" | "device">;
  /**
   * Makes the tensors of a shard from what its file holds. By default they are an archive's `x` and `y`, or the
   * datasets that `load` names, or a table's last column as labels and the others as inputs.
   */
  readonly prepare?: (content: Content, path: string) => Tensor | readonly Tensor[];
}

function inputsAndLabels(content: Content, path: string, dataset: unknown): Batch {
  if (content instanceof Tensor) {
    if (content.ndim === 2 && content.shape[1] > 1) return [slice(content, null, [null, -1]), slice(content, null, -1)];
  } else {
    const names = Array.isArray(dataset) ? (dataset as string[]) : ["x", "y"];
    if (names.every((name) => name in content)) return names.map((name) => content[name]);
  }
  const problem = `${path} holds neither arrays named x and y, nor a table with labels in its last column`;
  throw new TensorcError(problem, undefined, "Pick its tensors with the option prepare.");
}

/** Joined on the host, since there may be more parts than a kernel can take. */
export async function endToEnd(parts: readonly Tensor[], { device, comm }: Placement): Promise<Tensor> {
  const { dtype, shape } = parts[0];
  const arrays = await Promise.all(parts.map((part) => part.data()));
  const bytes = new Uint8Array(arrays.reduce((total, { byteLength }) => total + byteLength, 0));
  let end = 0;
  for (const { buffer, byteOffset, byteLength } of arrays) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), (end += byteLength) - byteLength);
  }
  const rows = parts.reduce((total, part) => total + part.shape[0], 0);
  return tensor(new dtypes[dtype].array(bytes.buffer), {
    dtype,
    shape: shape.with(0, rows),
    device: device.name,
    comm,
  });
}

export async function readShards(paths: readonly (string | URL)[], reading: Reading, at: Placement): Promise<Batch> {
  const { rank, size } = at.comm;
  const first = shardStart(paths.length, rank, size);
  const shards: Batch[] = [];
  const byRank = await at.comm.allGatherJson("reading shard files", async () => {
    for (const path of paths.slice(first, first + shardLength(paths.length, rank, size))) {
      const content = (await load(path, { ...reading.load, comm: alone })) as Content;
      const name = String(path);
      const picked = reading.prepare
        ? reading.prepare(content, name)
        : inputsAndLabels(content, name, reading.load?.dataset);
      shards.push(asBatch(picked, `the data of ${name}`));
    }
    return shards.map(contributionOf);
  });
  const whole = together("the shard files", byRank.flat(), (file) => String(paths[file])) as Contribution;
  const columns = shards.at(0)?.map((_, place) => shards.map((shard) => shard[place]));
  const own = await at.comm.agree(
    "joining shard files",
    () => columns && Promise.all(columns.map((parts) => endToEnd(parts, at))),
  );
  return at.comm.turn("joining shard files", () => joinRows(own, whole, at)).finally(() => dispose(own));
}
