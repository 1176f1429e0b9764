/** Brings split tensors to rank 0 a piece at a time, so that no rank ever holds much more than its own part. */
import { bytesOf } from "../../ir/dtype.js";
import { byteRange } from "../../runtime/arrays/box.js";
import type { Group, Message } from "../../runtime/ranks/group.js";
import type { Communicator } from "../../runtime/ranks/world.js";
import { counters } from "../../runtime/system/counters.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { Runs, copyBytes, windowOf } from "./part.js";

const DOING = "saving a file";

/** A range of one tensor's elements, in row-major order. */
interface Piece {
  readonly index: number;
  readonly start: number;
  readonly end: number;
}

export type Fetch = (piece: Piece) => Promise<Uint8Array>;

const messageOf = (peer: number, bytes: Uint8Array): Message => ({ peer, region: byteRange(bytes, 0, bytes.length) });

/** What a rank has of a piece is contiguous in its own memory. */
function ownShare(tensor: Tensor, { start, end }: Piece): Uint8Array {
  const runs = new Runs(tensor.shape, tensor.split, tensor.comm.rank, tensor.comm.size);
  return windowOf(tensor, runs.countBefore(start), runs.countBefore(end) - runs.countBefore(start));
}

function send(group: Group, tensor: Tensor, piece: Piece): void {
  const share = ownShare(tensor, piece);
  counters.collectives++;
  counters.bytesSent += share.length;
  group.exchange({ doing: DOING, digest: 0 }, [messageOf(0, share)], []).wait();
}

function receive(group: Group, tensor: Tensor, piece: Piece): Uint8Array {
  const { start, end } = piece;
  const size = bytesOf(tensor.dtype);
  const parts = Array.from({ length: group.size }, (_, rank) => new Runs(tensor.shape, tensor.split, rank, group.size));
  const shares = parts.map((runs, rank) =>
    rank === 0 ? ownShare(tensor, piece) : new Uint8Array((runs.countBefore(end) - runs.countBefore(start)) * size),
  );
  counters.collectives++;
  group.exchange({ doing: DOING, digest: 0 }, [], shares.map((share, rank) => messageOf(rank, share)).slice(1)).wait();
  const whole = new Uint8Array((end - start) * size);
  for (const [rank, runs] of parts.entries()) {
    runs.forEachIn(start, end, (to, from, length) =>
      copyBytes(shares[rank], from * size, whole, to * size, length * size),
    );
  }
  return whole;
}

/** Runs `work` on rank 0, while the others send the pieces that it asks for. If it fails, all ranks throw. */
export async function supplyRankZero(
  comm: Communicator,
  tensors: readonly Tensor[],
  work: (fetch: Fetch) => Promise<void>,
): Promise<void> {
  const group = comm.group as Group;
  /** Rank 0 names the next piece, or none when it has finished. */
  const announce = async (say: () => Promise<Piece | void>): Promise<Piece | void> =>
    (await comm.allGatherJson(DOING, say))[0];

  if (comm.rank !== 0) {
    for (;;) {
      const piece = await announce(async () => {});
      if (!piece) return;
      await comm.turn(DOING, () => send(group, tensors[piece.index], piece));
    }
  }

  // A stream reads ahead, so a piece may be under way, or even be asked for, after the writing has failed.
  let underWay: Promise<unknown> = Promise.resolve();
  let isOver = false;
  const gather = async (piece: Piece): Promise<Uint8Array> => {
    await announce(async () => piece);
    return comm.turn(DOING, () => receive(group, tensors[piece.index], piece));
  };
  const working = work(async (piece) => {
    if (isOver) throw new Error("the save is over");
    const tensor = tensors[piece.index];
    return tensor.split === null ? ownShare(tensor, piece) : (underWay = gather(piece));
  });
  await Promise.allSettled([working]);
  isOver = true;
  await Promise.allSettled([underWay]);
  await announce(() => working);
}
