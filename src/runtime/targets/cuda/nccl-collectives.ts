/** The collectives that NCCL can do. Each rank declines the same ones, from what all of them know. */
import { type DType, bytesOf, isComplex, isFloat, partOf } from "../../../ir/dtype.js";
import { type Box, byteCount, coalesce, intersect, regionOf, sameBox } from "../../arrays/box.js";
import { elementCount, shardLength, shardStart } from "../../arrays/shard.js";
import { type CollectiveName, type NumbersOf, type Started, boxesOf } from "../../collectives/planned.js";
import type { Part, Site } from "../../collectives/primitives.js";
import { allocate } from "../../devices/allocate.js";
import { retain } from "../../devices/device.js";
import type { Combiner } from "../../ranks/group.js";
import type { CudaStorage } from "./memory.js";
import { ncclConstants as constants } from "./nccl-api.js";
import type { Link, Operation } from "./nccl.js";
import * as traffic from "../../collectives/bytes-sent.js";

const TYPES: Partial<Record<DType, number>> = {
  bool: constants.ncclUint8,
  int8: constants.ncclInt8,
  uint8: constants.ncclUint8,
  int32: constants.ncclInt32,
  uint32: constants.ncclUint32,
  int64: constants.ncclInt64,
  uint64: constants.ncclUint64,
  float32: constants.ncclFloat32,
  float64: constants.ncclFloat64,
};
const OPS = { sum: constants.ncclSum, prod: constants.ncclProd, min: constants.ncclMin, max: constants.ncclMax };

/** NCCL's count, type and op for so many elements of a part. Its minimum and maximum of floats would lose NaN. */
function reductionOf({ dtype, combiner }: Part, count: number): [count: number, type: number, op: number] | undefined {
  const [type, how] = [TYPES[partOf(dtype)], combiner as Combiner];
  if (type === undefined) return undefined;
  if (isComplex(dtype)) return how === "sum" ? [2 * count, type, OPS.sum] : undefined;
  if (isFloat(dtype) && (how === "min" || how === "max")) return undefined;
  return [count, type, dtype === "bool" && how === "sum" ? OPS.max : OPS[how]];
}

const addressOf = ({ storage }: Part): number => (storage as CudaStorage).address;
const spell = ({ dtype, shape, combiner }: Part): string => `${combiner} of ${dtype}[${String(shape)}]`;
const room = ({ device }: Site, { dtype }: Part, count: number): CudaStorage =>
  allocate(device, count * bytesOf(dtype)) as CudaStorage;

/** Where the rows that `other` shares with `held` lie in memory that holds `held`. */
function sharedRows(held: Box, other: Box, elementBytes: number): { offset: number; bytes: number } {
  const region = regionOf(new Uint8Array(), held, intersect(held, other), elementBytes);
  return { offset: region.offset, bytes: byteCount(region) };
}

type Collective = (link: Link, site: Site, parts: readonly Part[], numbersOf: NumbersOf) => Started | undefined;

export const ncclCollectives: Partial<Record<CollectiveName, Collective>> = {
  allReduce(link, site, parts) {
    const counted = parts.map((part) => ({ ...part, count: elementCount(part.shape) }));
    const reductions = counted.map((part) => reductionOf(part, part.count));
    if (!reductions.every((reduction) => reduction !== undefined)) return undefined;
    const outputs = counted.map((part) =>
      part.isSpent && part.storage.holders === 1 ? retain(part.storage as CudaStorage) : room(site, part, part.count),
    );
    const transfer = link.start(site, {
      description: `all-reduce ${parts.map(spell).join()}`,
      held: [...parts.map(({ storage }) => storage), ...outputs],
      bytesSent: traffic.allReduceBytes(site.comm.size, counted),
      post: (nccl, ...where) =>
        parts.forEach((part, at) => nccl.allReduce(addressOf(part), outputs[at].address, ...reductions[at], ...where)),
    });
    return { outputs, transfer };
  },

  /** NCCL's own needs equal shares, so this is a reduction to each rank. */
  reduceScatter(link, site, [part]) {
    const { rank, size } = site.comm;
    const [rows, rowLength] = [part.shape[0], elementCount(part.shape.slice(1))];
    if (!reductionOf(part, 0)) return undefined;
    const output = room(site, part, shardLength(rows, rank, size) * rowLength);
    const post: Operation["post"] = (nccl, ...where) => {
      for (let owner = 0; owner < size; owner++) {
        const from = addressOf(part) + shardStart(rows, owner, size) * rowLength * bytesOf(part.dtype);
        const reduction = reductionOf(part, shardLength(rows, owner, size) * rowLength);
        if (reduction?.[0]) nccl.reduce(from, output.address, ...reduction, owner, ...where);
      }
    };
    const bytesSent = traffic.reduceScatterBytes(size, part.dtype, rows, rowLength);
    const description = `reduce-scatter ${spell(part)}`;
    return {
      outputs: [output],
      transfer: link.start(site, { description, held: [part.storage, output], bytesSent, post }),
    };
  },

  exchange(link, site, [part], numbersOf) {
    const { rank, size } = site.comm;
    const elementBytes = bytesOf(part.dtype);
    const boxes = Array.from({ length: size }, (_, peer) => boxesOf(numbersOf(peer)));
    if (boxes.every(({ have, want }) => sameBox(have, want))) return { outputs: [retain(part.storage)] };
    // NCCL sends no strided data, and whole rows, or a run within one, are one run wherever they lie.
    const [{ have: first }] = boxes;
    const hasWholeRows = ({ start, length }: Box): boolean =>
      start.every((at, axis) => axis === 0 || (at === first.start[axis] && length[axis] === first.length[axis]));
    const isRun = (box: Box): boolean =>
      coalesce(regionOf(new Uint8Array(), first, box, elementBytes)).lengths.length === 1;
    const suits = ({ have, want }: (typeof boxes)[number]): boolean =>
      hasWholeRows(have) && (isRun(want) || elementCount(want.length) === 0);
    if (!boxes.every(suits)) return undefined;

    const own = boxes[rank];
    const output = room(site, part, elementCount(own.want.length));
    const post: Operation["post"] = (nccl, ...where) =>
      boxes.forEach(({ have, want }, peer) => {
        const sent = sharedRows(own.have, want, elementBytes);
        const received = sharedRows(own.want, have, elementBytes);
        const [from, to] = [addressOf(part) + sent.offset, output.address + received.offset];
        if (peer === rank) return sent.bytes > 0 && link.gpu.driver.copyOnDevice(to, from, sent.bytes, where[1]);
        if (sent.bytes > 0) nccl.send(from, sent.bytes, constants.ncclUint8, peer, ...where);
        if (received.bytes > 0) nccl.receive(to, received.bytes, constants.ncclUint8, peer, ...where);
      });
    const [have, want] = [(peer: number) => boxes[peer].have, (peer: number) => boxes[peer].want];
    const bytesSent = traffic.redistributeBytes(rank, size, elementBytes, have, want);
    const description = `exchange ${part.dtype} ${JSON.stringify(boxes)}`;
    return {
      outputs: [output],
      transfer: link.start(site, { description, held: [part.storage, output], bytesSent, post }),
    };
  },
};
