import { TensorcError } from "../../ir/error.js";
import { describe } from "../../runtime/arrays/format.js";
import { Communicator, communicatorOf } from "../../runtime/ranks/world.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { stagingDevice } from "../../runtime/tensors/host-copies.js";
import { isPlainObject } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";

/** What a save was given, as it was at the call: the program may go on to overwrite or dispose its own tensors. */
export interface Snapshot {
  /** A lone tensor has no name. */
  readonly entries: readonly { readonly name: string | undefined; readonly tensor: Tensor }[];
  /** Set if the entries make up a sparse matrix. */
  readonly sparseShape?: readonly number[];
  /** The save's own. */
  readonly comm: Communicator;
}

function entriesOf(value: unknown): Snapshot["entries"] {
  if (value instanceof Tensor) return [{ name: undefined, tensor: value }];
  if (value instanceof CsrMatrix)
    return (["indptr", "indices", "data"] as const).map((name) => ({ name, tensor: value[name] }));
  const wanted = "io.save takes a tensor, a sparse matrix or an object of tensors";
  if (!isPlainObject(value)) throw new TensorcError(`${wanted}, but was given ${describe(value)}`);
  return Object.entries(value).map(([name, tensor]) => {
    if (tensor instanceof Tensor) return { name, tensor };
    throw new TensorcError(`${wanted}, but ${describe(name)} is ${describe(tensor)}`);
  });
}

export function takeSnapshot(value: unknown, chosen: Communicator | undefined): Snapshot {
  const entries = entriesOf(value);
  const spread = entries.map(({ tensor }) => tensor).filter(({ split, comm }) => split !== null && comm.size > 1);
  // Whole tensors need no other rank, and may well be saved by one alone.
  const savers = communicatorOf(chosen ?? spread.at(0)?.comm ?? new Communicator(undefined, 0));
  if (!spread.every((tensor) => tensor.comm.hasSameRanks(savers))) {
    throw new TensorcError("a split tensor must be saved by the ranks that hold it, and by no others");
  }
  for (const { tensor } of entries) if (!tensor.isPending) tensor.throwIfUnavailable();
  const comm = savers.duplicate();
  const hold = (tensor: Tensor): Tensor => {
    const onHost = tensor.placement.device.remote ? tensor.to(stagingDevice.name) : tensor;
    return onHost.held(({ placement }) => ({
      split: spread.includes(tensor) ? tensor.split : null,
      placement: { ...placement, comm },
    }));
  };
  return {
    entries: entries.map(({ name, tensor }) => ({ name, tensor: hold(tensor) })),
    comm,
    sparseShape: value instanceof CsrMatrix ? value.shape : undefined,
  };
}
