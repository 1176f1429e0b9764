import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ffi, openLibrary } from "../../src/runtime/system/native-library.js";
import { written } from "../../src/runtime/targets/cuda/checked.js";
import { bindDriver } from "../../src/runtime/targets/cuda/driver-api.js";
import { openNvrtc } from "../../src/runtime/targets/cuda/nvrtc.js";
import { scratchFolder } from "../support/command.js";
import { EMULATION, buildDouble } from "../support/cuda.js";
import { requires } from "../support/requires.js";

const KERNELS = {
  reverse: `__shared__ int held[64]; held[t] = t; __syncthreads(); out[t] = held[63 - t];`,
  race: `__shared__ int held[64]; held[t] = t; out[t] = held[63 - t];`,
  warpSums: `int sum = t; for (int by = 16; by > 0; by /= 2) sum += __shfl_xor_sync(~0u, sum, by); out[t] = sum;`,
  count: `if (t == 0) out[0] = 0; __syncthreads(); atomicAdd(out, t);`,
  partialBarrier: `if (t < 32) __syncthreads();`,
  partialShuffle: `if (t % 2) out[t] = __shfl_xor_sync(~0u, t, 1);`,
  pastTheEnd: `out[t + 1] = 0;`,
  overflow: `out[t] = 2147483647 + t;`,
  misaligned: `*(float4 *)(out + 1) = float4{};`,
};
const SOURCE = Object.entries(KERNELS)
  .map(
    ([name, body]) => `extern "C" __global__ void __launch_bounds__(64) ${name}(int *out) {
    const int t = threadIdx.x; ${body} }`,
  )
  .join("\n");

let image;

/** A fault is for ever, so each test loads a copy of its own. */
function load() {
  const path = join(scratchFolder(), "double.so");
  copyFileSync(buildDouble(), path);
  const library = openLibrary(path);
  image ??= openNvrtc(library).compile(SOURCE, 80).image;
  return bindDriver(library);
}

function start() {
  const driver = load();
  driver.init(0);
  driver.contextSetCurrent(written((out) => driver.primaryContextRetain(out, 0)));
  const stream = written((out) => driver.streamCreate(out, 1));
  const module = written((out) => driver.moduleLoadData(out, image));
  const memory = written((out) => driver.memAlloc(out, 256));
  const launch = (name, { grid = [1, 1, 1], threads = 64, address = memory } = {}) => {
    const block = new BigInt64Array(new ArrayBuffer(1024));
    block.set([ffi().address(block) + 8n, BigInt(address)]);
    const kernel = written((out) => driver.moduleGetFunction(out, module, name));
    driver.launchKernel(kernel, ...grid, threads, 1, 1, 0, stream, block, null);
  };
  const run = (name, options) => {
    launch(name, options);
    const result = new Int32Array(64);
    driver.copyToHost(new Uint8Array(result.buffer), memory, 256, stream);
    driver.streamSynchronize(stream);
    return [...result];
  };
  return { driver, stream, memory, launch, run };
}

const countdown = Array.from({ length: 64 }, (_, at) => 63 - at);

describe("the double of the driver", requires(...EMULATION), () => {
  it("has barriers, shared memory, shuffles and atomics", () => {
    const { run } = start();
    expect(run("reverse")).toEqual(countdown);
    expect(run("warpSums")).toEqual([...Array(32).fill(496), ...Array(32).fill(1520)]);
    expect(run("count")[0]).toBe(2016);
  });

  it("gives a wrong result where a barrier is missing", () => {
    expect(start().run("race")).not.toEqual(countdown);
  });

  it("fills pinned memory only once the stream is waited for", () => {
    const { driver, stream, memory, launch } = start();
    const pinned = ffi().view(
      written((out) => driver.memAllocHost(out, 256)),
      256,
    );
    launch("reverse");
    driver.copyToHost(new Uint8Array(pinned), memory, 256, stream);
    expect([...new Int32Array(pinned)]).not.toEqual(countdown);
    driver.streamSynchronize(stream);
    expect([...new Int32Array(pinned)]).toEqual(countdown);
  });

  it.each([
    ["partialBarrier", "LAUNCH_FAILED"],
    ["partialShuffle", "LAUNCH_FAILED"],
    ["overflow", "LAUNCH_FAILED"],
    ["misaligned", "LAUNCH_FAILED"],
    ["pastTheEnd", "ILLEGAL_ADDRESS"],
  ])("fails the kernel %s, and all that follows", (name, error) => {
    const { driver, run } = start();
    expect(() => run(name)).toThrow(error);
    expect(() => driver.memAlloc([null], 8)).toThrow(error);
  });

  it("refuses calls before there is a context", () => {
    const driver = load();
    expect(() => driver.deviceGetCount([null])).toThrow("cuDeviceGetCount failed: CUDA_ERROR_NOT_INITIALIZED");
    driver.init(0);
    expect(() => driver.memAlloc([null], 8)).toThrow("CUDA_ERROR_INVALID_CONTEXT");
  });

  it("refuses launches past the limits", () => {
    const { launch } = start();
    for (const options of [{ grid: [0, 1, 1] }, { grid: [2 ** 31, 1, 1] }, { grid: [1, 65536, 1] }, { threads: 96 }]) {
      expect(() => launch("reverse", options)).toThrow("CUDA_ERROR_INVALID_VALUE");
    }
    expect(() => launch("missing")).toThrow("CUDA_ERROR_NOT_FOUND");
  });

  it("refuses bad pointers", () => {
    const { driver, stream, memory, run } = start();
    expect(() => driver.copyToDevice(memory + 1, new Uint8Array(256), 256, stream)).toThrow("INVALID_VALUE");
    expect(() => driver.memAlloc([null], 0)).toThrow("INVALID_VALUE");
    expect(() => driver.memFree(memory + 8)).toThrow("INVALID_VALUE");
    const onHost = new Uint8Array(1024);
    expect(() => run("reverse", { address: ffi().address(onHost) })).toThrow("ILLEGAL_ADDRESS");
  });
});
