/** Parameters on their way between nodes: as bfloat16, in one message, which nobody waits for until it is due. */
import { compiled } from "../../compiler/compiled.js";
import {
  type Expr,
  ZERO,
  bitcast,
  cast,
  compute,
  offsetOf,
  op,
  productOf,
  reduce,
  traced,
  wholeNumber,
} from "../../compiler/trace/index.js";
import { type Box, slab, wholeBox } from "../../runtime/arrays/box.js";
import { elementCount } from "../../runtime/arrays/shard.js";
import { type Transfer, redistribute, siteOf } from "../../runtime/collectives/primitives.js";
import { allocate } from "../../runtime/devices/allocate.js";
import { type Storage, release } from "../../runtime/devices/device.js";
import { type Communicator, alone } from "../../runtime/ranks/world.js";
import { stagingDevice } from "../../runtime/tensors/host-copies.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { reshape } from "../functions.js";
import { concat } from "../shape.js";

const HALF_BYTES = 2;

/** The upper half of a `float32`, rounded to the nearest and to even. */
function toBfloat16(x: Expr): Expr {
  const bits = bitcast(cast(x, "float32"), "uint32");
  return cast(op.shr(op.add(op.add(bits, 0x7fff), op.and(op.shr(bits, 16), 1)), 16), "uint16");
}

const fromBfloat16 = (half: Expr): Expr => bitcast(op.shl(cast(half, "uint32"), 16), "float32");

/** All elements, end to end. */
export const pack = compiled(
  (tensors: readonly Tensor[]) =>
    concat(
      tensors.map((given) => {
        const x = traced(reshape(given, [given.size]));
        return compute(x.sizes, (at) => toBfloat16(x.element(at)));
      }),
    ),
  { name: "daso", parameters: [] },
);

/**
 * Merges what the nodes sent `delay` steps ago, a row of `received` from each, with what this node has now. The older
 * they are, the less they count.
 */
export const merge = compiled(
  (tensors: readonly Tensor[], received: Tensor, delay: number) => {
    const rows = traced(received);
    const [nodes, ownWeight] = [rows.sizes[0], op.mul(wholeNumber(delay, "the delay"), 2)];
    let end = ZERO;
    return tensors.map((given) => {
      const [x, start] = [traced(given), end];
      end = op.add(start, productOf(x.sizes));
      const total = reduce("sum", x.sizes, [nodes], (at, [node]) =>
        cast(fromBfloat16(rows.element([node, op.add(start, offsetOf(at, x.sizes))])), x.dtype),
      );
      return compute(x.sizes, (at) => {
        const all = op.add(op.mul(x.element(at), cast(ownWeight, x.dtype)), total.element(at));
        return op.div(all, cast(op.add(ownWeight, nodes), x.dtype));
      });
    });
  },
  { name: "daso", parameters: [] },
);

/** The first rank of each node sends to the others of its kind, and passes on what it gets within its node. */
export class Parcel {
  readonly #rows: Storage;
  readonly #transfer: Transfer | undefined;

  /** In a turn. Only such a first rank has something to send: `packed`, on the host. */
  constructor(
    private readonly shape: readonly [nodes: number, length: number],
    sending?: { readonly packed: Tensor; readonly firsts: Communicator },
  ) {
    this.#rows = allocate(stagingDevice, elementCount(shape) * HALF_BYTES);
    if (!sending) return;
    const site = siteOf({ device: stagingDevice, comm: sending.firsts }, "sending parameters to other nodes", []);
    const have = (node: number): Box => slab(shape, 0, node, 1);
    this.#transfer = redistribute(site, sending.packed.storage, this.#rows, HALF_BYTES, have, () => wholeBox(shape));
  }

  /** In a turn: waits for it, and gives each rank of the node a row for each node. */
  open(node: Communicator): Tensor {
    const { shape } = this;
    this.#transfer?.wait();
    const site = siteOf({ device: stagingDevice, comm: node }, "passing on parameters within a node", []);
    const have = (rank: number): Box => slab(shape, 0, 0, rank === 0 ? shape[0] : 0);
    const copy = allocate(stagingDevice, elementCount(shape) * HALF_BYTES);
    redistribute(site, this.#rows, copy, HALF_BYTES, have, () => wholeBox(shape)).wait();
    release(stagingDevice, this.#rows);
    return new Tensor("uint16", [...shape], null, { device: stagingDevice, comm: alone }, copy);
  }
}
