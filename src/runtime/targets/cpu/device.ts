/** The `cpu` target: kernels as native code, on OpenMP's threads. */
import { availableParallelism } from "node:os";
import { TensorcError } from "../../../ir/error.js";
import { cached } from "../../cache/disk-cache.js";
import type { Device, KernelModule, LoadedKernel, Storage } from "../../devices/device.js";
import { Pool } from "../../devices/pool.js";
import { threadsOfRank } from "../../ranks/mpi/join.js";
import { counters } from "../../system/counters.js";
import { secondLevelCacheBytes } from "./caches.js";
import { collectIfDue } from "./collect.js";
import { type Llvm, findLlvm, findOpenMp } from "./llvm.js";
import { type NativeMemory, allocateNative } from "./memory.js";

export interface CpuStorage extends Storage, NativeMemory {}

const MAX_THREADS = 1024;

function threadCount(): number {
  const asked = process.env.TENSORC_THREADS;
  if (!asked) return threadsOfRank() ?? availableParallelism();
  if (/^[1-9]\d*$/.test(asked) && Number(asked) <= MAX_THREADS) return Number(asked);
  throw new TensorcError(`TENSORC_THREADS must be a whole number from 1 to ${MAX_THREADS}, but it is "${asked}"`);
}

function vectorsOf({ host }: Llvm): string {
  const features = host.features.split(",");
  if (features.includes("+avx512f") && features.includes("+avx512bw")) return "avx512";
  if (features.includes("+avx2") && features.includes("+fma")) return "avx2";
  return /^(aarch64|arm64)/.test(host.triple) ? "neon" : "sse";
}

class CpuDevice implements Device<CpuStorage> {
  readonly name = "cpu";
  readonly variant: string;
  readonly threads: number;
  readonly cacheBytes = secondLevelCacheBytes();
  readonly beforeCall = collectIfDue;
  readonly #hasOpenMp: boolean;
  readonly #pool = new Pool<CpuStorage>((capacity) => {
    const { buffer, byteOffset, address, token } = allocateNative(capacity);
    return { capacity, holders: 1, buffer, byteOffset, address, token };
  });

  constructor(private readonly llvm: Llvm) {
    this.variant = vectorsOf(llvm);
    // Counted first: under OMP_PROC_BIND, loading OpenMP binds this thread to one core, and it then sees no others.
    const threads = threadCount();
    this.#hasOpenMp = findOpenMp() !== undefined;
    this.threads = this.#hasOpenMp ? threads : 1;
  }

  allocate(bytes: number): CpuStorage {
    return this.#pool.take(bytes);
  }

  recycle(storage: CpuStorage): void {
    this.#pool.give(storage);
  }

  bytesOf(storage: CpuStorage, length: number): Uint8Array {
    return new Uint8Array(storage.buffer, storage.byteOffset, length);
  }

  load({ source, names }: KernelModule): LoadedKernel<CpuStorage>[] {
    if (names.length === 0) return [];
    const { llvm } = this;
    const ir = `${source}\n${this.#hasOpenMp ? OPENMP : WITHOUT_OPENMP}`;
    const objects = cached("object", [String(llvm.version), JSON.stringify(llvm.host), ir], () => {
      counters.kernelsCompiled += names.length;
      return joined(llvm.compileOnThreads(ir, this.threads));
    });
    return llvm.link(apart(objects), names).map((kernel) => this.#launcher(kernel));
  }

  /** A kernel takes one block of doubles: the thread count, the addresses, the scalars. */
  #launcher(kernel: (args: Float64Array) => void): LoadedKernel<CpuStorage> {
    let block: Float64Array | undefined;
    return (arrays, scalars) => {
      const args = (block ??= new Float64Array(new ArrayBuffer(8 * (1 + arrays.length + scalars.length))));
      args[0] = this.threads;
      for (let i = 0; i < arrays.length; i++) args[1 + i] = arrays[i].address;
      for (let i = 0; i < scalars.length; i++) args[1 + arrays.length + i] = scalars[i];
      kernel(args);
    };
  }
}

/** Several files as one, each after its length. */
const joined = (files: readonly Uint8Array[]): Uint8Array =>
  Buffer.concat(files.flatMap((file) => [new Uint8Array(Uint32Array.of(file.length).buffer), file]));

function apart(bytes: Uint8Array): Uint8Array[] {
  if (bytes.length === 0) return [];
  const end = 4 + new Uint32Array(Uint8Array.from(bytes.subarray(0, 4)).buffer)[0];
  return [bytes.subarray(4, end), ...apart(bytes.subarray(end))];
}

const OPENMP = `declare void @GOMP_parallel(ptr, ptr, i32, i32)
declare i32 @omp_get_thread_num()
declare i32 @omp_get_num_threads()`;

/** With one thread a kernel never forks, but its code must still link. */
const WITHOUT_OPENMP = `define internal void @GOMP_parallel(ptr %f, ptr %data, i32 %n, i32 %flags) { unreachable }
define internal i32 @omp_get_thread_num() { ret i32 0 }
define internal i32 @omp_get_num_threads() { ret i32 1 }`;

export function openCpu(): Device | undefined {
  const llvm = findLlvm();
  return llvm && new CpuDevice(llvm);
}
