/** Batches from tensors that hold all the data. A batch's rows depend on the seed and the epoch, and not on the ranks. */
import { compiled } from "../../compiler/compiled.js";
import { cast, compute, op, traced, wholeNumber, withSplit } from "../../compiler/trace/index.js";
import { permutedAt } from "../random/distributions.js";
import { type Key, wordsOfKey } from "../random/keyed.js";
import { type Batch, type Feed, type Pass, dispose, movedTo } from "./feed.js";
import { sharedBy } from "./parts.js";

export interface Batching {
  readonly batchSize: number;
  readonly shuffle: boolean;
  readonly dropLast: boolean;
}

const rowsOf = compiled(
  (all: Batch, first: number, count: number, key: Key | null) => {
    const tensors = all.map((x) => traced(x));
    const [start, length] = [first, count].map((given) => wholeNumber(given, "a row"));
    const order =
      key &&
      compute([length], ([i]) => cast(permutedAt(wordsOfKey(key), op.add(start, i), tensors[0].sizes[0]), "int64"), 0);
    return tensors.map((x) => {
      const rows = compute(
        x.sizes.with(0, length),
        ([i, ...rest]) => x.element([order ? cast(order.element([i]), "index") : op.add(start, i), ...rest]),
        0,
      );
      return withSplit(rows, 0);
    });
  },
  { name: "loader", parameters: [] },
);

export function feedRows(data: Batch, { batchSize, shuffle, dropLast }: Batching, pass: Pass): Feed<null> {
  const { comm, device, epoch, seed } = pass;
  const all = data.map((x) => sharedBy(comm, x));
  const [rows] = all[0].shape;
  const batches = (dropLast && seed !== undefined ? Math.floor : Math.ceil)(rows / batchSize);
  const key: Key | null = shuffle && seed !== undefined ? [seed, epoch] : null;
  let next = pass.skip;
  let ahead: Batch | undefined;
  const fetch = (): Batch | undefined => {
    if (next >= batches) return undefined;
    const first = next++ * batchSize;
    return rowsOf(all, first, Math.min(batchSize, rows - first), key).map((x) => movedTo(device, x));
  };
  return {
    extent: { rows, batches },
    offer: () => null,
    take() {
      const batch = ahead ?? fetch();
      ahead = undefined;
      return batch;
    },
    prefetch: () => void (ahead ??= fetch()),
    close: () => dispose([...all, ...(ahead ?? [])]),
  };
}
