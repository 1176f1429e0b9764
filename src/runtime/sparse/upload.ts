/** Puts sparse rows on a device, and works out which ranks' elements their products will need. */
import { type ArrayOf, type DType, dtypes } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { bytesIn } from "../arrays/elements.js";
import { formatShape } from "../arrays/format.js";
import { shardLength } from "../arrays/shard.js";
import { siteOf } from "../collectives/primitives.js";
import { requestRows, wholeNumberWords } from "../collectives/row-requests.js";
import { checkDTypeOn } from "../devices/allocate.js";
import { type Placement, type Storage, release } from "../devices/device.js";
import { upload, uploadShard } from "../tensors/from-data.js";
import { stagingDevice, storeOn } from "../tensors/host-copies.js";
import type { Tensor } from "../tensors/tensor.js";
import { type HostRows, type Indices, MAX_SHORT_COLUMNS, partsPerValue } from "./host-rows.js";
import { CsrMatrix } from "./matrix.js";

const DOING = "making a sparse matrix";

/** The numbers as `length` elements of a dtype. `filling` pads them. */
function padded(numbers: Indices, dtype: "int32" | "int64", length: number, filling = 0): ArrayOf {
  if (dtype === "int64")
    return new BigInt64Array(wholeNumberWords(numbers, length).buffer).fill(BigInt(filling), numbers.length);
  const array = new Int32Array(length);
  array.set(numbers);
  return array.fill(filling, numbers.length);
}

function runningSums(lengths: readonly number[]): number[] {
  let end = 0;
  return [0, ...lengths.map((length) => (end += length))];
}

/** The parts of `requestRows`'s answer, on the host. */
function planProducts(columns: Indices, width: number, { comm }: Placement) {
  const site = siteOf({ device: stagingDevice, comm }, DOING, []);
  const storage = storeOn(stagingDevice, bytesIn(padded(columns, "int64", columns.length)));
  const [, count, ...found] = requestRows(site, { storage, dtype: "int64", shape: [columns.length] }, width);
  const lengths = [4 * columns.length, 8 * (count as number), 8 * comm.size, 8 * comm.size];
  const [slots, ...lists] = found.map((held, at) => stagingDevice.bytesOf(held as Storage, lengths[at]).slice().buffer);
  for (const held of [storage, ...found]) release(stagingDevice, held as Storage);
  const [own, asked, given] = lists.map((buffer) => new BigInt64Array(buffer));
  const wanted = new BigInt64Array(Math.max(...comm.allGatherJsonSync(DOING, () => own.length)) + 1).fill(-1n);
  wanted.set(own);
  return { slots: new Int32Array(slots), wanted, asked, given };
}

/**
 * A matrix from the rows that `read` gives: all of them, or if it is split this rank's. Then all ranks call this, and
 * if `read` throws on one, all throw.
 */
export function uploadRows(read: () => HostRows, split: 0 | null, placement: Placement): CsrMatrix {
  const { comm } = placement;
  const isSpread = split !== null && comm.size > 1;
  let own!: HostRows;
  const outline = () => {
    own = read();
    checkDTypeOn(placement.device, own.dtype);
    return { rows: own.shape[0], entries: own.columns.length, kind: `${own.dtype} with ${own.shape[1]} columns` };
  };
  const shards = isSpread ? comm.allGatherJsonSync(DOING, outline) : [outline()];
  const odd = shards.findIndex(({ kind }) => kind !== shards[0].kind);
  if (odd >= 0) {
    const found = `${shards[0].kind} on rank 0, and ${shards[odd].kind} on rank ${odd}`;
    throw new TensorcError(`the ranks' rows do not make one matrix: they are ${found}`);
  }
  const [rowStarts, entryStarts] = (["rows", "entries"] as const).map((key) =>
    runningSums(shards.map((one) => one[key])),
  );
  const shape = [rowStarts[shards.length], own.shape[1]];
  const [rowRoom, room] = (["rows", "entries"] as const).map((key) => Math.max(...shards.map((one) => one[key])) + 1);
  const columnType = shape[1] <= MAX_SHORT_COLUMNS ? "int32" : "int64";
  if (columnType === "int64" && placement.device.name === "webgpu") {
    throw new TensorcError(`webgpu has 32-bit indices, which cannot span the shape ${formatShape(shape)}`);
  }

  const shard = (dtype: DType, data: ArrayOf): Tensor => {
    const part = { dtype, shape: [1, data.length / partsPerValue(dtype)], data };
    return isSpread ? uploadShard(part, 0, comm.size, placement) : upload(part, split, placement);
  };
  const values = new dtypes[own.dtype].array(room * partsPerValue(own.dtype));
  bytesIn(values).set(bytesIn(own.values));
  const columns = shard(columnType, padded(own.columns, columnType, room));
  const plan = isSpread ? planProducts(own.columns, shape[1], placement) : undefined;
  const unused = new BigInt64Array(1);
  const starts = BigInt64Array.from([...rowStarts, ...entryStarts], BigInt);
  const frame = { dtype: "bool", shape: [0, ...shape, entryStarts[shards.length]], data: new Uint8Array() } as const;
  const parts = {
    frame: upload(frame, split === null ? null : 1, placement),
    starts: upload({ dtype: "int64", shape: [2, shards.length + 1], data: starts }, null, placement),
    offsets: shard("int64", padded(own.offsets, "int64", rowRoom, own.columns.length)),
    columns,
    values: shard(own.dtype, values),
    slots: plan ? shard(columnType, padded(plan.slots, columnType, room)) : columns.held(),
    wanted: shard("int64", plan?.wanted ?? unused),
    asked: shard("int64", plan?.asked ?? unused),
    given: shard("int64", plan?.given ?? unused),
  };
  return new CsrMatrix(
    parts,
    shards.every(({ rows }, rank) => rows === shardLength(shape[0], rank, shards.length)),
  );
}
