/**
 * The collectives that host programs call. Each holds on to its storage until `wait`, so the caller may release an
 * input at once. With one rank each is a plain copy, and counts nothing.
 */
import { type DType, bytesOf } from "../../ir/dtype.js";
import { type Box, type Region, byteCount, byteRange, copyRegion, intersect, regionOf } from "../arrays/box.js";
import { elementCount, shardLength } from "../arrays/shard.js";
import { allocate } from "../devices/allocate.js";
import { type Device, type Placement, type Storage, release, retain } from "../devices/device.js";
import { mix, mixText } from "../ranks/digest.js";
import type { Combiner, Intent, Message, Transfer } from "../ranks/group.js";
import { counters } from "../system/counters.js";
import * as traffic from "./bytes-sent.js";

export type { Box, Transfer };

export interface Reduction {
  readonly input: Storage;
  /** May be the input, except in `reduceScatter` and `exclusiveScan`. */
  readonly output: Storage;
  readonly dtype: DType;
  readonly combiner: Combiner;
}

export interface CountedReduction extends Reduction {
  readonly count: number;
}

/** What this rank brings to a collective. */
export interface Part {
  readonly storage: Storage;
  readonly dtype: DType;
  readonly shape: readonly number[];
  readonly combiner?: Combiner;
  /** The program has no more use for it, so it may be overwritten if nothing else holds it. */
  readonly isSpent?: boolean;
}

/** Where a collective runs, and what for. */
export interface Site extends Placement {
  readonly purpose?: Intent;
}

/**
 * The site of the collectives of one call. It tells them from those of a call on other tensors of the same sizes.
 * `doing` completes "rank 0 is …".
 */
export function siteOf(
  placement: Placement,
  doing: string,
  operands: readonly (number | { readonly identity: number })[],
): Site {
  if (placement.comm.size === 1) return placement;
  const digest = operands.reduce<number>((sum, x) => (typeof x === "number" ? sum : mix(sum, x.identity)), 0);
  return { device: placement.device, comm: placement.comm, purpose: { doing, digest } };
}

function intentOf({ purpose }: Site, collective: string, details = 0): Intent {
  return {
    doing: purpose?.doing ?? `in ${collective}`,
    digest: mix(mixText(purpose?.digest ?? 0, collective), details),
  };
}

/** The memory of one collective, as MPI sees it. A device whose memory is not the host's would stage it here. */
class Buffers {
  readonly #held: Storage[] = [];

  constructor(private readonly device: Device) {}

  input(storage: Storage, length: number): Uint8Array {
    this.#held.push(retain(storage));
    return this.device.bytesOf(storage, length);
  }

  output(storage: Storage, length: number): Uint8Array {
    return this.input(storage, length);
  }

  scratch(length: number): Uint8Array {
    const storage = allocate(this.device, length);
    this.#held.push(storage);
    return this.device.bytesOf(storage, length);
  }

  /** Counts the transfer, if there is one, and keeps the memory until it is over. */
  during(transfer?: Transfer, bytesSent = 0, finish?: () => void): Transfer {
    if (transfer) counters.collectives++;
    counters.bytesSent += bytesSent;
    let isOver = false;
    return {
      advance: () => void (isOver || transfer?.advance?.()),
      wait: () => {
        if (isOver) return;
        transfer?.wait();
        finish?.();
        for (const storage of this.#held) release(this.device, storage);
        isOver = true;
      },
    };
  }
}

const lengthOf = ({ dtype, count }: CountedReduction): number => count * bytesOf(dtype);
const spell = ({ combiner, count, dtype }: CountedReduction): string => `${combiner} of ${count} ${dtype}`;

/** Combines each part over the ranks, all in one message. Every rank gets the same bits. */
export function allReduce(site: Site, parts: readonly CountedReduction[]): Transfer {
  const { group, size } = site.comm;
  const buffers = new Buffers(site.device);
  // With the widest first, each part is aligned without padding.
  const sorted = parts.toSorted((a, b) => bytesOf(b.dtype) - bytesOf(a.dtype));
  const inputs = sorted.map((part) => buffers.input(part.input, lengthOf(part)));
  const outputs = sorted.map((part) => buffers.output(part.output, lengthOf(part)));
  const bytes = traffic.allReduceBytes(size, parts);
  const packed = group && parts.length !== 1 ? buffers.scratch(bytes) : undefined;
  let end = 0;
  const places = packed ? inputs.map(({ length }) => packed.subarray(end, (end += length))) : outputs;
  places.forEach((place, at) => (packed || sorted[at].input !== sorted[at].output) && place.set(inputs[at]));
  const intent = group && intentOf(site, `an all-reduce (${parts.map(spell).join(", ")})`);
  return buffers.during(intent && group.allReduce(intent, packed ?? outputs[0], sorted), bytes, () => {
    if (packed) outputs.forEach((output, at) => output.set(places[at]));
  });
}

/** Combines `rows` × `rowLength` elements over the ranks, and leaves each rank its rows of the standard cut. */
export function reduceScatter(site: Site, reduction: Reduction, rows: number, rowLength: number): Transfer {
  const { group, rank, size } = site.comm;
  const all = { ...reduction, count: rows * rowLength };
  const counts = Array.from({ length: size }, (_, peer) => shardLength(rows, peer, size) * rowLength);
  const buffers = new Buffers(site.device);
  const input = buffers.input(all.input, lengthOf(all));
  const output = buffers.output(all.output, counts[rank] * bytesOf(all.dtype));
  if (!group) output.set(input);
  return buffers.during(
    group?.reduceScatter(intentOf(site, `a reduce-scatter (${spell(all)})`, rows), input, output, all, counts),
    traffic.reduceScatterBytes(size, all.dtype, rows, rowLength),
  );
}

/** Gives each rank the combination of the inputs of the ranks before it. Rank 0's output is left undefined. */
export function exclusiveScan(site: Site, scan: CountedReduction): Transfer {
  const { group, size } = site.comm;
  const buffers = new Buffers(site.device);
  const input = buffers.input(scan.input, lengthOf(scan));
  const output = buffers.output(scan.output, lengthOf(scan));
  return buffers.during(
    group?.exclusiveScan(intentOf(site, `an exclusive scan (${spell(scan)})`), input, output, scan),
    traffic.exclusiveScanBytes(size, scan.dtype, scan.count),
  );
}

/**
 * Gives each rank the box that it wants of a global array, from the disjoint boxes that the ranks have. Each storage
 * holds its box densely, row-major, and what nobody has stays undefined. This is all-gather, all-to-all, halo and
 * range exchange, a ring step and rebalancing in one.
 */
export function redistribute(
  site: Site,
  input: Storage,
  output: Storage,
  elementBytes: number,
  have: (rank: number) => Box,
  want: (rank: number) => Box,
): Transfer {
  const { group, rank, size } = site.comm;
  const haves = Array.from({ length: size }, (_, peer) => have(peer));
  const wants = Array.from({ length: size }, (_, peer) => want(peer));
  const buffers = new Buffers(site.device);
  const source = buffers.input(input, elementCount(haves[rank].length) * elementBytes);
  const target = buffers.output(output, elementCount(wants[rank].length) * elementBytes);
  const to = (peer: number): Region => regionOf(source, haves[rank], intersect(haves[rank], wants[peer]), elementBytes);
  const from = (peer: number): Region =>
    regionOf(target, wants[rank], intersect(haves[peer], wants[rank]), elementBytes);
  copyRegion(to(rank), from(rank));
  if (!group) return buffers.during();

  const boxes = [...haves, ...wants].reduce((sum, box) => [...box.start, ...box.length].reduce(mix, sum), 0);
  const details = mix(boxes, elementBytes);
  const transfer = traffic.isAllGather(size, want)
    ? group.allGather(
        intentOf(site, "an all-gather", details),
        haves.map((_, peer) => from(peer)),
      )
    : group.exchange(intentOf(site, "an exchange of rows", details), messages(site, to), messages(site, from));
  return buffers.during(transfer, traffic.redistributeBytes(rank, size, elementBytes, have, want));
}

/**
 * Sends the next `sendCounts[r]` rows of the input to rank `r`. The result holds the rows that arrive, in the order
 * of their senders. Its size depends on the others' data, so this waits.
 */
export function allToAllRows(
  site: Site,
  input: Storage,
  rowBytes: number,
  sendCounts: readonly number[],
): { storage: Storage; receiveCounts: number[] } {
  const { group, rank } = site.comm;
  const intent = intentOf(site, "an all-to-all", rowBytes);
  const receiveCounts = group?.allToAll(intent, sendCounts) ?? [...sendCounts];
  const [sent, received] = [sendCounts, receiveCounts].map((counts) => offsetsOf(counts, rowBytes));
  const storage = allocate(site.device, received[receiveCounts.length]);
  const buffers = new Buffers(site.device);
  const source = buffers.input(input, sent[sendCounts.length]);
  const target = buffers.output(storage, received[receiveCounts.length]);
  const to = (peer: number): Region => byteRange(source, sent[peer], sendCounts[peer] * rowBytes);
  const from = (peer: number): Region => byteRange(target, received[peer], receiveCounts[peer] * rowBytes);
  copyRegion(to(rank), from(rank));
  const transfer = group?.exchange(intent, messages(site, to), messages(site, from));
  buffers.during(transfer, traffic.allToAllRowsBytes(rank, rowBytes, sendCounts)).wait();
  return { storage, receiveCounts };
}

/** Where each run of rows starts, and where the last ends. */
function offsetsOf(counts: readonly number[], rowBytes: number): number[] {
  let end = 0;
  return [0, ...counts.map((rows) => (end += rows * rowBytes))];
}

/** One for each other rank that has a share. Each rank starts with its successor, so that none is swamped first. */
function messages({ comm: { rank, size } }: Site, regionFor: (peer: number) => Region): Message[] {
  const peers = Array.from({ length: size - 1 }, (_, step) => (rank + 1 + step) % size);
  return peers.map((peer) => ({ peer, region: regionFor(peer) })).filter(({ region }) => byteCount(region) > 0);
}
