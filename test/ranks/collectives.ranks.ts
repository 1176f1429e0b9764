// Every rank can work out every rank's input, and so checks its own output against a plain loop.
import assert from "node:assert/strict";
import { bytesOf, dtypeNames, dtypes, isBigInteger, isComplex, isInexact } from "../../src/ir/dtype.js";
import { shardBox, wholeBox } from "../../src/runtime/arrays/box.js";
import { bytesIn, viewAs } from "../../src/runtime/arrays/elements.js";
import { elementCount } from "../../src/runtime/arrays/shard.js";
import { limits } from "../../src/runtime/ranks/mpi/datatypes.js";
import { world } from "../../src/runtime/ranks/world.js";
import { defaultDevice } from "../../src/runtime/targets/registry.js";
import * as collectives from "../../src/runtime/collectives/primitives.js";

const device = defaultDevice();
const site = { device, comm: world };
const { rank, size } = world;
const upTo = (length) => Array.from({ length }, (_, at) => at);
const COMBINERS = ["sum", "prod", "min", "max"];

function stored(array) {
  const storage = device.allocate(array.byteLength);
  device.bytesOf(storage, array.byteLength).set(bytesIn(array));
  return storage;
}
const read = (storage, dtype, count) => viewAs(dtype, device.bytesOf(storage, count * bytesOf(dtype)).slice());

function generator(seed) {
  return (below) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
}

/** Integers span their whole range, so that they wrap. Floats are small and whole, so that no order rounds. */
function inputOf(owner, dtype, count) {
  const random = generator(977 * owner + 5);
  const array = new dtypes[dtype].array(isComplex(dtype) ? 2 * count : count);
  if (dtype === "bool") return array.map(() => random(2));
  if (isInexact(dtype))
    return array.map((_, at) => (owner === size - 1 && at === 2 && !isComplex(dtype) ? NaN : random(9) + 1));
  bytesIn(array).forEach((_, at, bytes) => (bytes[at] = random(256)));
  return array;
}

function foldOf(owners, dtype, combiner, count) {
  const exact = (a, b) => ({ sum: a + b, prod: a * b, min: a < b ? a : b, max: a > b ? a : b })[combiner];
  const inputs = owners.map((owner) => inputOf(owner, dtype, count));
  return inputs.reduce((a, b) =>
    a.map((x, at) => {
      if (dtype === "bool") return combiner === "sum" || combiner === "max" ? x | b[at] : x & b[at];
      if (isBigInteger(dtype)) return exact(x, b[at]);
      if (!isInexact(dtype)) return Number(BigInt.asUintN(32, exact(BigInt(x), BigInt(b[at]))));
      if (!isComplex(dtype) || combiner === "sum") return Number.isNaN(x + b[at]) ? NaN : exact(x, b[at]);
      const [re, im] = [at & ~1, at | 1];
      if (combiner === "prod") return at === re ? x * b[re] - a[im] * b[im] : a[re] * b[im] + x * b[re];
      return (a[re] - b[re] || a[im] - b[im]) < 0 === (combiner === "min") ? x : b[at];
    }),
  );
}

const kinds = dtypeNames.flatMap((dtype) => COMBINERS.map((combiner) => ({ dtype, combiner })));

function reductionOf({ dtype, combiner }, count) {
  const input = stored(inputOf(rank, dtype, count));
  return { dtype, combiner, count, input, output: device.allocate(count * bytesOf(dtype)) };
}

function assertFold({ dtype, combiner, count, output }, owners, from = 0, length = count) {
  const parts = isComplex(dtype) ? 2 : 1;
  const expected = foldOf(owners, dtype, combiner, count).slice(parts * from, parts * (from + length));
  assert.deepEqual([...read(output, dtype, length)], [...expected], `${combiner} of ${count} ${dtype}`);
}

/** Runs a check with whole messages, and again with messages that are cut into many pieces. */
const wholeAndInPieces = (check) => () => {
  const whole = limits.pieceBytes;
  for (limits.pieceBytes of [40, whole]) check();
};

function trafficOf(action) {
  const before = world.stats();
  action();
  const after = world.stats();
  return [after.collectives - before.collectives, after.bytesSent - before.bytesSent];
}

export const allReduceEachKind = wholeAndInPieces(() => {
  const parts = kinds.map((kind) => reductionOf(kind, 70));
  const transfers = parts.map((part) => collectives.allReduce(site, [part]));
  for (const transfer of transfers.reverse()) transfer.wait();
  for (const part of parts) assertFold(part, upTo(size));
});

export const allReduceAllKindsAtOnce = wholeAndInPieces(() => {
  const parts = kinds.map((kind, at) => reductionOf(kind, at % 7));
  collectives.allReduce(site, parts).wait();
  for (const part of parts) assertFold(part, upTo(size));
});

export function roundedSums() {
  const random = generator(rank + 1);
  const part = (dtype, count) => {
    const input = stored(dtypes[dtype].array.from(upTo(count), () => random(1e6) / 7 ** random(9)));
    return { dtype, combiner: "sum", count, input, output: input };
  };
  const messages = [[part("float32", 9)], [part("float32", 40_000)], [part("float32", 50), part("float64", 50)]];
  for (const parts of messages) collectives.allReduce(site, parts).wait();
  return messages
    .flat()
    .map(({ output, dtype, count }) => Buffer.from(read(output, dtype, count).buffer).toString("hex"));
}

export const reduceScatter = wholeAndInPieces(() => {
  kinds.forEach((kind, at) => {
    const rows = at % 9;
    const reduction = reductionOf(kind, rows * 3);
    collectives.reduceScatter(site, reduction, rows, 3).wait();
    const { start, length } = shardBox([rows], 0, rank, size);
    assertFold(reduction, upTo(size), 3 * start[0], 3 * length[0]);
  });
});

export const exclusiveScan = wholeAndInPieces(() => {
  kinds.forEach((kind, at) => {
    const scan = reductionOf(kind, at % 11);
    collectives.exclusiveScan(site, scan).wait();
    if (rank > 0) assertFold(scan, upTo(rank));
  });
});

const pointsOf = ({ start, length }) =>
  length.reduce(
    (points, n, axis) => points.flatMap((point) => upTo(n).map((at) => [...point, start[axis] + at])),
    [[]],
  );

export const redistributeRandomBoxes = wholeAndInPieces(() => {
  const random = generator(3);
  for (let trial = 0; trial < 60; trial++) {
    const shape = upTo(1 + random(3)).map(() => random(7));
    const split = random(shape.length);
    // A box may stick out of the array, as a halo does at its edge.
    const anyBox = () => ({ start: shape.map((n) => random(n) - 1), length: shape.map((n) => random(n + 3)) });
    const common = [undefined, wholeBox(shape), undefined, anyBox()][trial % 4];
    const wants = upTo(size).map(() => common ?? anyBox());
    const have = (owner) => shardBox(shape, split, (owner + trial) % size, size);
    const valueAt = (point) =>
      point.every((at, axis) => at >= 0 && at < shape[axis]) ? Number(`1${point.join("")}`) : -1;
    const count = elementCount(wants[rank].length);
    const output = stored(new Int16Array(count).fill(-1));
    const input = stored(Int16Array.from(pointsOf(have(rank)), valueAt));
    collectives.redistribute(site, input, output, 2, have, (owner) => wants[owner]).wait();
    assert.deepEqual([...read(output, "int16", count)], pointsOf(wants[rank]).map(valueAt), `trial ${trial}`);
  }
});

export const allToAllRows = wholeAndInPieces(() => {
  const countOf = (from, to) => ((from + 2 * to) % 3) * 4;
  const rows = (from, to) => upTo(2 * countOf(from, to)).map((at) => 1000 * from + 100 * to + at);
  const input = stored(Int32Array.from(upTo(size).flatMap((to) => rows(rank, to))));
  const { storage, receiveCounts } = collectives.allToAllRows(
    site,
    input,
    8,
    upTo(size).map((to) => countOf(rank, to)),
  );
  assert.deepEqual(
    receiveCounts,
    upTo(size).map((from) => countOf(from, rank)),
  );
  const expected = upTo(size).flatMap((from) => rows(from, rank));
  assert.deepEqual([...read(storage, "int32", expected.length)], expected);
});

/** Collectives and bytes, on a 12 × 12 array of float32 that is split by rows. */
export function traffic() {
  const sum = (dtype, count) => reductionOf({ dtype, combiner: "sum" }, count);
  const rowsOf = (owner) => shardBox([12, 12], 0, owner, size);
  const move = (want) => () =>
    collectives.redistribute(site, device.allocate(999), device.allocate(999), 4, rowsOf, want).wait();
  return {
    allReduce: trafficOf(() =>
      collectives.allReduce(site, [sum("float32", 5), sum("int64", 2), sum("bool", 1)]).wait(),
    ),
    reduceScatter: trafficOf(() => collectives.reduceScatter(site, sum("float32", 144), 12, 12).wait()),
    exclusiveScan: trafficOf(() => collectives.exclusiveScan(site, sum("float32", 12)).wait()),
    gather: trafficOf(move(() => wholeBox([12, 12]))),
    resplit: trafficOf(move((owner) => shardBox([12, 12], 1, owner, size))),
    halo: trafficOf(move((owner) => ({ start: [rowsOf(owner).start[0] - 1, 0], length: [12 / size + 2, 12] }))),
    allToAll: trafficOf(() => collectives.allToAllRows(site, device.allocate(999), 48, Array(size).fill(2))),
  };
}
