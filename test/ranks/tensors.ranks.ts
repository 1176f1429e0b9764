import { setTimeout as sleep } from "node:timers/promises";
import { tensor, world } from "tensorc/runtime";
import { uploadShard } from "../../src/runtime/tensors/from-data.js";

const { rank } = world;
const upTo = (length) => Array.from({ length }, (_, at) => at);
const rows = upTo(3).map((row) => upTo(5).map((column) => 10 * row + column));

function messageOf(action) {
  try {
    action();
  } catch (error) {
    return error.message;
  }
}

export async function parts() {
  const [byRows, byColumns] = [0, 1].map((split) => tensor(rows, { split }));
  const before = world.stats().collectives;
  const local = { shape: byRows.localShape, columns: [...(await byColumns.localData())], text: String(byRows) };
  return { ...local, collectives: world.stats().collectives - before };
}

export async function reads() {
  const [byRows, byColumns] = [0, -1].map((split) => tensor(rows, { split }));
  const [one, none] = [[7n], []].map((data) => tensor(data, { split: 0 }));
  return [
    await byRows.toArray(),
    await byColumns.toArray(),
    await one.item(),
    await one.format(),
    await none.toArray(),
  ];
}

export async function unevenParts() {
  const bits = [[], upTo(6), [], [6]][rank].map((at) => 0x7ff0000000000001n + BigInt(at) * 0x7000000000000123n);
  const x = tensor(new Float64Array(BigUint64Array.from(bits).buffer), { isSplit: 0 });
  return { localShape: x.localShape, bits: [...new BigUint64Array((await x.data()).buffer)] };
}

export async function unevenColumnsAndBareParts() {
  const columns = tensor([upTo(rank), upTo(rank).fill(rank)], { isSplit: 1 });
  return [await columns.toArray(), await tensor(rank === 2 ? rows : [], { isSplit: 0 }).toArray()];
}

export function badParts() {
  return [
    messageOf(() => tensor([1], { isSplit: 0, dtype: rank === 2 ? "int8" : "float32" })),
    messageOf(() => tensor([upTo(rank === 3 ? 2 : 3)], { isSplit: 0 })),
    messageOf(() => tensor(rank === 1 ? [1] : [[1]], { isSplit: 0 })),
    messageOf(() => tensor([rank === 1 ? "one" : 1], { isSplit: 0 })),
    messageOf(() => tensor([1], { isSplit: 0, split: 0 })),
    messageOf(() => world.split(rank === 3 ? 0.5 : 0)),
    tensor([rank], { isSplit: 0 }).toArraySync(),
  ];
}

export async function groups() {
  const comm = world.split(rank === 1 ? 7 : 0);
  // The groups make different calls.
  if (rank !== 1) comm.barrier();
  const ranks = await tensor([rank], { isSplit: 0, comm }).toArray();
  const inner = await tensor([rank], { isSplit: 0, comm: comm.split(comm.rank % 2) }).toArray();
  return {
    rank: comm.rank,
    size: comm.size,
    ranks,
    inner,
    sameRanks: [comm, world.split(0)].map((one) => one.hasSameRanks(world)),
  };
}

/** Three tasks and the main program, each of which is late on another rank. */
export async function tasksAtOnce() {
  const task = (number) =>
    world.privately(async (comm) => {
      const seen = [];
      for (let step = 0; step < 4; step++) {
        await sleep(((rank + number + step) % 3) * 4);
        seen.push(await comm.allGatherJson("counting", () => 10 * number + rank));
        await sleep(((rank * number + step) % 2) * 4);
        seen.push(await comm.turn("stepping", () => tensor([10 * number + rank], { isSplit: 0 }).toArraySync()));
      }
      await sleep(((rank + number) % 3) * 4);
      const part = { dtype: "int32", shape: [1], data: Int32Array.of(10 * number + rank) };
      return { seen, result: uploadShard(part, 0, 4, { device: tensor(0).placement.device, comm }) };
    });
  const tasks = [1, 2, 3].map(task);
  const main = [];
  for (let step = 0; step < 12; step++) {
    await sleep(((rank + step) % 4) * 2);
    main.push(tensor([rank], { isSplit: 0 }).toArraySync());
  }
  const ended = await Promise.all(tasks);
  const distinct = (lists) => [...new Set(lists.map(String))];
  return {
    seen: [distinct(main), ...ended.map(({ seen, result }) => distinct([...seen, result.toArraySync()]))],
    areOnWorld: ended.every(({ result }) => result.comm === world),
  };
}

/** Rank 3 is so late that the others report themselves blocked, first in a task and then in a read. */
export async function lateRank() {
  const delay = () => sleep(rank === 3 ? 1800 : 0);
  const inTask = await world.privately((comm) => comm.allGatherJson("dawdling", () => delay().then(() => rank)));
  await delay();
  return [inTask, tensor([rank], { isSplit: 0 }).toArraySync()];
}

export function resultsOfTasks() {
  const task = (number) => world.privately(() => sleep(((rank + number) % 3) * 5));
  return Promise.all(
    [0, 1, 2].map((number) => task(number).then(() => tensor([number + rank], { isSplit: 0 }).toArray())),
  );
}

export async function errorInOneTask() {
  const work = async () => (rank === 2 ? Promise.reject(new Error("no such file")) : rank);
  const outcomes = [work, () => rank].map((step) => world.privately((comm) => comm.agree("opening", step)));
  return Promise.all(outcomes.map((outcome) => outcome.catch((error) => error.message)));
}
