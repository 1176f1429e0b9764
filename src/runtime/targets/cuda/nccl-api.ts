/** The part of NCCL that we call. A test holds each prototype and constant against nccl.h. */
import { type Library, ffi } from "../../system/native-library.js";
import { type Handle, type Out, checkedBinder, written } from "./checked.js";
import type { Address } from "./driver-api.js";
import { findNvidiaLibrary } from "./libraries.js";

export const ncclConstants = {
  NCCL_UNIQUE_ID_BYTES: 128,
  ncclSum: 0,
  ncclProd: 1,
  ncclMax: 2,
  ncclMin: 3,
  ncclInt8: 0,
  ncclUint8: 1,
  ncclInt32: 2,
  ncclUint32: 3,
  ncclInt64: 4,
  ncclUint64: 5,
  ncclFloat32: 7,
  ncclFloat64: 8,
} as const;

export type NcclApi = ReturnType<typeof bindNccl>;

export interface Nccl extends NcclApi {
  readonly path: string;
  readonly version: string;
}

type Reduction = [from: Address, to: Address, count: number, type: number, op: number];
type Message = [Address, count: number, type: number, peer: number, comm: Handle, stream: Handle];

export function bindNccl(library: Library) {
  const koffi = ffi();
  const uniqueId = koffi.struct({ bytes: koffi.array("uint8_t", ncclConstants.NCCL_UNIQUE_ID_BYTES) });
  const bind = checkedBinder(library, library.bind("const char *ncclGetErrorString(int)"));
  // koffi's names for types are global, and a process may hold several copies of this runtime.
  try {
    koffi.type("TensorcNcclId");
  } catch {
    koffi.alias("TensorcNcclId", uniqueId);
  }
  return {
    getVersion: bind<[Out<number>]>("int ncclGetVersion(_Out_ int *)"),
    getUniqueId: bind<[Uint8Array]>("int ncclGetUniqueId(void *)"),
    commInitRank: bind<[Out<Handle>, ranks: number, id: { bytes: Uint8Array }, rank: number]>(
      "int ncclCommInitRank(_Out_ void **, int, TensorcNcclId, int)",
    ),
    groupStart: bind<[]>("int ncclGroupStart()"),
    groupEnd: bind<[]>("int ncclGroupEnd()"),
    allReduce: bind<[...Reduction, comm: Handle, stream: Handle]>(
      "int ncclAllReduce(uintptr_t, uintptr_t, size_t, int, int, void *, void *)",
    ),
    reduce: bind<[...Reduction, root: number, comm: Handle, stream: Handle]>(
      "int ncclReduce(uintptr_t, uintptr_t, size_t, int, int, int, void *, void *)",
    ),
    send: bind<Message>("int ncclSend(uintptr_t, size_t, int, int, void *, void *)"),
    receive: bind<Message>("int ncclRecv(uintptr_t, size_t, int, int, void *, void *)"),
  };
}

/** NCCL, or the library that TENSORC_NCCL names. `TENSORC_NCCL=none` finds none. */
export function findNccl(): Nccl | undefined {
  const library = findNvidiaLibrary("TENSORC_NCCL", ["libnccl.so.2"]);
  if (!library) return undefined;
  const api = bindNccl(library);
  const code = written(api.getVersion);
  const version = [Math.floor(code / 10000), Math.floor(code / 100) % 100, code % 100].join(".");
  return { ...api, path: library.path, version };
}
