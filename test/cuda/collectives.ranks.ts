import * as t from "tensorc";
import { ffi, openLibrary } from "../../src/runtime/system/native-library.js";
import { findGpu } from "../../src/runtime/targets/cuda/gpu.js";

function transfersOfNccl() {
  const address = openLibrary(process.env.TENSORC_CUDA_DRIVER).address("ncclDoubleTransfers");
  return ffi().decode(address, "int");
}

const programs = {
  allReduce: (x) => [t.sum(x, { axis: 0 }), t.any(t.greater(x, 13)), t.max(t.astype(x, "int32"))],
  reduceScatter: (x) => [t.resplit(t.matmul(t.transpose(x), x), 0)],
  halo: (x) => [t.sub(t.slice(x, [1, null]), t.slice(x, [0, -1]))],
  endOfRow: (x) => [t.slice(x, 3, [1, null])],
  maximumOfNan: (x) => [t.max(t.sqrt(t.sub(13, x)))],
  columns: (x) => [t.resplit(x, 1)],
  scan: (x) => [t.cumsum(x, { axis: 0 })],
};

/** For each program: whether cuda gives and sends what js does, and whether the double of NCCL took part. */
export function collectives() {
  const isEmulated = process.env.TENSORC_CUDA_DRIVER !== undefined;
  const runOn = (device, program) => {
    const data = Float32Array.from({ length: 15 }, (_, at) => at);
    const x = t.tensor(data, { shape: [5, 3], split: 0, device });
    const before = t.world.stats().bytesSent;
    const parts = t.jit(program)(x);
    return JSON.stringify([t.world.stats().bytesSent - before, parts.map((part) => [...part.localDataSync()])]);
  };
  return Object.entries(programs).map(([name, program]) => {
    const before = isEmulated && transfersOfNccl();
    const agrees = runOn("cuda", program) === runOn("js", program);
    return { name, agrees, usedNccl: isEmulated && transfersOfNccl() > before };
  });
}

/** Whether a wait for the GPU calls MPI, once NCCL is in use. */
export function callsMpiWhileWaiting() {
  const x = t.neg(t.sum(t.ones([3], { split: 0, device: "cuda" })));
  const { mpi } = t.world.group.job;
  const { Iprobe } = mpi;
  let calls = 0;
  mpi.Iprobe = (...args) => (calls++, Iprobe(...args));
  x.localDataSync();
  Object.assign(mpi, { Iprobe });
  return calls > 0;
}

export const gpu = () => findGpu().name;
