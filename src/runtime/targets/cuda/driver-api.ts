/** The part of CUDA's driver API that we call. A test holds each prototype and constant against cuda.h. */
import type { Library } from "../../system/native-library.js";
import { type Handle, type Out, checkedBinder } from "./checked.js";

/** An address on the device. Those are below 2^53. */
export type Address = number;

export const driverConstants = {
  CUDA_ERROR_OUT_OF_MEMORY: 2,
  CUDA_ERROR_NO_DEVICE: 100,
  CUDA_ERROR_NOT_READY: 600,
  CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT: 16,
  CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: 75,
  CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: 76,
  CU_STREAM_NON_BLOCKING: 1,
  CU_EVENT_DISABLE_TIMING: 2,
} as const;

export type Driver = ReturnType<typeof bindDriver>;

type Extents = [x: number, y: number, z: number];

export function bindDriver(library: Library) {
  const describers = ["cuGetErrorName", "cuGetErrorString"].map((name) =>
    library.bind<(status: number, text: Out<string>) => number>(`int ${name}(int, _Out_ const char **)`),
  );
  const bind = checkedBinder(library, (status) => {
    const texts = describers.flatMap((describe) => {
      const text: Out<string> = [null];
      return describe(status, text) === 0 ? text : [];
    });
    return texts.join(", ") || `error ${status}`;
  });
  const streamQuery = library.bind<(stream: Handle) => number>("int cuStreamQuery(void *)");
  return {
    init: bind<[flags: number]>("int cuInit(unsigned int)"),
    getVersion: bind<[Out<number>]>("int cuDriverGetVersion(_Out_ int *)"),
    deviceGetCount: bind<[Out<number>]>("int cuDeviceGetCount(_Out_ int *)"),
    deviceGet: bind<[Out<number>, ordinal: number]>("int cuDeviceGet(_Out_ int *, int)"),
    deviceGetName: bind<[Uint8Array, length: number, device: number]>("int cuDeviceGetName(void *, int, int)"),
    deviceGetBusId: bind<[Uint8Array, length: number, device: number]>("int cuDeviceGetPCIBusId(void *, int, int)"),
    deviceGetAttribute: bind<[Out<number>, attribute: number, device: number]>(
      "int cuDeviceGetAttribute(_Out_ int *, int, int)",
    ),
    deviceTotalMem: bind<[Out<number>, device: number]>("int cuDeviceTotalMem_v2(_Out_ size_t *, int)"),
    primaryContextRetain: bind<[Out<Handle>, device: number]>("int cuDevicePrimaryCtxRetain(_Out_ void **, int)"),
    contextSetCurrent: bind<[context: Handle]>("int cuCtxSetCurrent(void *)"),

    memAlloc: bind<[Out<Address>, bytes: number]>("int cuMemAlloc_v2(_Out_ uint64_t *, size_t)"),
    memFree: bind<[Address]>("int cuMemFree_v2(uint64_t)"),
    memAllocHost: bind<[Out<bigint>, bytes: number]>("int cuMemAllocHost_v2(_Out_ void **, size_t)"),
    memFreeHost: bind<[bigint]>("int cuMemFreeHost(void *)"),
    copyToDevice: bind<[to: Address, from: Uint8Array, bytes: number, stream: Handle]>(
      "int cuMemcpyHtoDAsync_v2(uint64_t, void *, size_t, void *)",
    ),
    copyToHost: bind<[to: Uint8Array, from: Address, bytes: number, stream: Handle]>(
      "int cuMemcpyDtoHAsync_v2(void *, uint64_t, size_t, void *)",
    ),
    copyOnDevice: bind<[to: Address, from: Address, bytes: number, stream: Handle]>(
      "int cuMemcpyDtoDAsync_v2(uint64_t, uint64_t, size_t, void *)",
    ),

    moduleLoadData: bind<[Out<Handle>, image: Uint8Array]>("int cuModuleLoadData(_Out_ void **, void *)"),
    moduleGetFunction: bind<[Out<Handle>, module: Handle, name: string]>(
      "int cuModuleGetFunction(_Out_ void **, void *, const char *)",
    ),
    launchKernel: bind<
      [kernel: Handle, ...Extents, ...Extents, sharedBytes: number, stream: Handle, parameters: BigInt64Array, null]
    >(`int cuLaunchKernel(void *, ${"unsigned int, ".repeat(7)}void *, void *, void *)`),

    streamCreate: bind<[Out<Handle>, flags: number]>("int cuStreamCreate(_Out_ void **, unsigned int)"),
    /** A fault makes a stream idle too, and `streamSynchronize` then throws it. */
    isBusy: (stream: Handle): boolean => streamQuery(stream) === driverConstants.CUDA_ERROR_NOT_READY,
    streamSynchronize: bind<[stream: Handle]>("int cuStreamSynchronize(void *)"),
    streamWaitEvent: bind<[stream: Handle, event: Handle, flags: number]>(
      "int cuStreamWaitEvent(void *, void *, unsigned int)",
    ),
    eventCreate: bind<[Out<Handle>, flags: number]>("int cuEventCreate(_Out_ void **, unsigned int)"),
    eventRecord: bind<[event: Handle, stream: Handle]>("int cuEventRecord(void *, void *)"),
    eventDestroy: bind<[event: Handle]>("int cuEventDestroy_v2(void *)"),
  };
}
