/** This rank's GPU: its context, and the stream on which all its kernels and copies run in order. */
import { localRank } from "../../ranks/mpi/join.js";
import { CudaError, type Handle, written, writtenText } from "./checked.js";
import { type Driver, bindDriver, driverConstants as constants } from "./driver-api.js";
import { findNvidiaLibrary } from "./libraries.js";

const TEXT_BYTES = 256;

export const NO_DRIVER = "it needs an NVIDIA GPU and its driver, but the driver's library was not found";

export class Gpu {
  readonly name: string;
  /** Tells it from the other GPUs of its host. */
  readonly busId: string;
  readonly bytes: number;
  readonly multiprocessors: number;
  /** Its compute capability, such as 80 for 8.0. */
  readonly architecture: number;
  /** The latest CUDA that its driver knows, such as 12.4. */
  readonly cudaVersion: readonly [major: number, minor: number];
  readonly stream: Handle;
  /** What must go on while this thread waits for the stream. */
  whileWaiting: (() => void) | undefined;

  constructor(
    readonly driver: Driver,
    ordinal: number,
  ) {
    const device = written<number>((out) => driver.deviceGet(out, ordinal));
    const attribute = (which: number): number => written((out) => driver.deviceGetAttribute(out, which, device));
    this.name = writtenText(TEXT_BYTES, (buffer) => driver.deviceGetName(buffer, TEXT_BYTES, device));
    this.busId = writtenText(TEXT_BYTES, (buffer) => driver.deviceGetBusId(buffer, TEXT_BYTES, device));
    this.bytes = written((out) => driver.deviceTotalMem(out, device));
    this.multiprocessors = attribute(constants.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT);
    this.architecture =
      10 * attribute(constants.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR) +
      attribute(constants.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
    const version = written(driver.getVersion);
    this.cudaVersion = [Math.floor(version / 1000), (version % 1000) / 10];
    driver.contextSetCurrent(written((out) => driver.primaryContextRetain(out, device)));
    this.stream = this.newStream();
  }

  newStream(): Handle {
    return written((out) => this.driver.streamCreate(out, constants.CU_STREAM_NON_BLOCKING));
  }

  /** Waits for all that has been asked of the stream. A kernel's fault is thrown here. */
  finish(): void {
    while (this.whileWaiting && this.driver.isBusy(this.stream)) this.whileWaiting();
    this.driver.streamSynchronize(this.stream);
  }

  /** A copy from or to pageable memory may block until the stream is idle, or may not have begun when it returns. */
  copyPageable(copy: () => void): void {
    this.finish();
    copy();
    this.finish();
  }

  /** Marks the work that a stream has so far. The result makes another stream wait for that, and may be called once. */
  mark(stream: Handle): (follower: Handle) => void {
    const { driver } = this;
    const event = written<Handle>((out) => driver.eventCreate(out, constants.CU_EVENT_DISABLE_TIMING));
    driver.eventRecord(event, stream);
    return (follower) => {
      driver.streamWaitEvent(follower, event, 0);
      driver.eventDestroy(event);
    };
  }
}

/** The ranks of a host take its GPUs in turn. Without any, this says what is missing. */
export function findGpu(): Gpu | string {
  const library = findNvidiaLibrary("TENSORC_CUDA_DRIVER", [
    process.platform === "win32" ? "nvcuda.dll" : "libcuda.so.1",
  ]);
  if (!library) return NO_DRIVER;
  try {
    const driver = bindDriver(library);
    driver.init(0);
    return new Gpu(driver, localRank() % Math.max(1, written(driver.deviceGetCount)));
  } catch (error) {
    if (!(error instanceof CudaError)) throw error;
    return error.status === constants.CUDA_ERROR_NO_DEVICE ? "NVIDIA's driver found no GPU" : error.message;
  }
}
