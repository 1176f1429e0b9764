/** The collectives of a planned program: what each takes, and the outputs that it makes. */
import { bytesOf } from "../../ir/dtype.js";
import { type Box, contains, sameBox, shardBox, slab } from "../arrays/box.js";
import { elementCount, shardLength } from "../arrays/shard.js";
import { allocate } from "../devices/allocate.js";
import { type Storage, retain } from "../devices/device.js";
import type { Combiner, Transfer } from "../ranks/group.js";
import { alone } from "../ranks/world.js";
import {
  type Part,
  type Site,
  allReduce,
  allToAllRows,
  exclusiveScan,
  redistribute,
  reduceScatter,
} from "./primitives.js";
import { readWholeNumbers, requestRows } from "./row-requests.js";

/** The numbers that describe a collective, as they are on any rank. */
export type NumbersOf = (rank: number) => readonly number[];

export interface Started {
  readonly outputs: (Storage | number)[];
  readonly transfer?: Transfer;
}

type PlannedCollective = (site: Site, parts: readonly Part[], numbersOf: NumbersOf) => Started;

const room = ({ device }: Site, { dtype }: Part, shape: readonly number[]): Storage =>
  allocate(device, elementCount(shape) * bytesOf(dtype));

const reduction = (part: Part, output: Storage) => ({
  input: part.storage,
  output,
  dtype: part.dtype,
  combiner: part.combiner as Combiner,
  count: elementCount(part.shape),
});

/** The box that each rank has and the one that it wants, from their starts and lengths in that order. */
export function boxesOf(numbers: readonly number[]): { have: Box; want: Box } {
  const [a, b, c, d] = [0, 1, 2, 3].map((at) =>
    numbers.slice((at * numbers.length) / 4, ((at + 1) * numbers.length) / 4),
  );
  return { have: { start: a, length: b }, want: { start: c, length: d } };
}

function moveBoxes(site: Site, part: Part, boxes: readonly { have: Box; want: Box }[]): Started {
  if (boxes.every(({ have, want }) => sameBox(have, want))) return { outputs: [retain(part.storage)] };
  const own = boxes[site.comm.rank];
  const output = room(site, part, own.want.length);
  // Where no rank lacks anything, each copies for itself and none waits for another.
  if (boxes.every(({ have, want }) => contains(have, want))) {
    const [have, want] = [() => own.have, () => own.want];
    redistribute({ ...site, comm: alone }, part.storage, output, bytesOf(part.dtype), have, want).wait();
    return { outputs: [output] };
  }
  const [have, want] = [(rank: number) => boxes[rank].have, (rank: number) => boxes[rank].want];
  return { outputs: [output], transfer: redistribute(site, part.storage, output, bytesOf(part.dtype), have, want) };
}

const eachRank = <T>({ comm }: Site, make: (rank: number) => T): T[] =>
  Array.from({ length: comm.size }, (_, rank) => make(rank));

export const plannedCollectives = {
  /** Each part, combined over the ranks. */
  allReduce(site, parts) {
    const outputs = parts.map((part) =>
      part.isSpent && part.storage.holders === 1 ? retain(part.storage) : room(site, part, part.shape),
    );
    return {
      outputs,
      transfer: allReduce(
        site,
        parts.map((part, at) => reduction(part, outputs[at])),
      ),
    };
  },

  /** This rank's rows of the part, combined over the ranks. */
  reduceScatter(site, [part]) {
    const [rows, ...inner] = part.shape;
    const output = room(site, part, [shardLength(rows, site.comm.rank, site.comm.size), ...inner]);
    return { outputs: [output], transfer: reduceScatter(site, reduction(part, output), rows, elementCount(inner)) };
  },

  /** The part, combined over the ranks before this one. */
  exclusiveScan(site, [part]) {
    const output = room(site, part, part.shape);
    return { outputs: [output], transfer: exclusiveScan(site, reduction(part, output)) };
  },

  /** The box that this rank wants. The numbers are those of `boxesOf`. */
  exchange: (site, [part], numbersOf) =>
    moveBoxes(
      site,
      part,
      eachRank(site, (rank) => boxesOf(numbersOf(rank))),
    ),

  /** The whole length of parts of any lengths along an axis, the only number, and this rank's part of the standard cut. */
  rebalance(site, [part], numbersOf) {
    const { comm, purpose } = site;
    const [axis] = numbersOf(comm.rank);
    const intent = purpose ?? { doing: "rebalancing", digest: 0 };
    const lengths = comm.group?.allToAll(
      intent,
      eachRank(site, () => part.shape[axis]),
    ) ?? [part.shape[axis]];
    const shape = part.shape.with(
      axis,
      lengths.reduce((sum, length) => sum + length),
    );
    let end = 0;
    const boxes = lengths.map((length, rank) => ({
      have: slab(shape, axis, (end += length) - length, length),
      want: shardBox(shape, axis, rank, comm.size),
    }));
    const { outputs, transfer } = moveBoxes(site, part, boxes);
    return { outputs: [shape[axis], ...outputs], transfer };
  },

  /**
   * Tells the owners which rows of a split axis the part names. The numbers are that axis' length and, if each of its
   * places counts as several rows, how many.
   */
  request(site, [rows], numbersOf) {
    const [length, rowsEach] = numbersOf(site.comm.rank);
    return { outputs: requestRows(site, rows, length, rowsEach) };
  },

  /**
   * Sends the next `counts[r]` rows to rank `r`. It gives how many arrive, and those, in the order of their senders.
   * Its number is the most that can arrive, which only `explain` needs.
   */
  route(site, [rows, counts]) {
    const rowBytes = elementCount(rows.shape.slice(1)) * bytesOf(rows.dtype);
    const { storage, receiveCounts } = allToAllRows(site, rows.storage, rowBytes, [...readWholeNumbers(site, counts)]);
    return { outputs: [receiveCounts.reduce((sum, count) => sum + count), storage] };
  },
} satisfies Record<string, PlannedCollective>;

export type CollectiveName = keyof typeof plannedCollectives;

declare module "../devices/device.js" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merges into the interface
  interface RemoteMemory<S extends Storage> {
    /** Runs a collective in a way of the device's own. Without an answer, it goes through copies on the host. */
    collective?(name: CollectiveName, site: Site, parts: readonly Part[], numbersOf: NumbersOf): Started | undefined;
  }
}
