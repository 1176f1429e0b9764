/** MPI's C interface, for the two binary interfaces in use: Open MPI's, and MPICH's, which Intel MPI and Cray share. */
import { TensorcError } from "../../../ir/error.js";
import { type Library, ffi, findLibrary, openLibrary } from "../../system/native-library.js";
import type { MpiFlavor } from "./launcher.js";
import { protectHeapFromUcx } from "./ucx.js";

/** A communicator, group, datatype or operation: an address in Open MPI, an integer in MPICH. */
export type Handle = number;
/** Room for a handle or a request, which MPI fills in. */
export type Slot = Uint32Array;
type Pointer = ArrayBufferView | bigint | null;

/** Each predefined handle, as Open MPI's symbol and MPICH's value. */
const HANDLES = {
  COMM_WORLD: ["ompi_mpi_comm_world", 0x44000000],
  BYTE: ["ompi_mpi_byte", 0x4c00010d],
  INT: ["ompi_mpi_int", 0x4c000405],
  FLOAT: ["ompi_mpi_float", 0x4c00040a],
  DOUBLE: ["ompi_mpi_double", 0x4c00080b],
  MAX: ["ompi_mpi_op_max", 0x58000001],
  SUM: ["ompi_mpi_op_sum", 0x58000003],
} as const;

/** `SOURCE_FIELD` is the place of `MPI_SOURCE` among the ints of an `MPI_Status`. */
const CONSTANTS = {
  openmpi: { IN_PLACE: 1n, ANY_SOURCE: -1, TAG_UB: 0, SOURCE_FIELD: 0 },
  mpich: { IN_PLACE: 2n ** 64n - 1n, ANY_SOURCE: -2, TAG_UB: 0x64400001, SOURCE_FIELD: 2 },
} as const;

/** `h` is a handle, `i` an int, `a` an MPI_Aint and `p` a pointer. */
const FUNCTIONS = {
  Init_thread: ["p", "p", "i", "p"],
  Finalize: [],
  Get_library_version: ["p", "p"],
  Abort: ["h", "i"],
  Comm_rank: ["h", "p"],
  Comm_size: ["h", "p"],
  Comm_get_attr: ["h", "i", "p", "p"],
  Comm_dup: ["h", "p"],
  Comm_free: ["p"],
  Comm_group: ["h", "p"],
  Comm_create_group: ["h", "h", "i", "p"],
  Group_incl: ["h", "i", "p", "p"],
  Group_free: ["p"],
  Type_contiguous: ["i", "h", "p"],
  Type_create_hvector: ["i", "i", "a", "h", "p"],
  Type_commit: ["p"],
  Type_free: ["p"],
  Op_create: ["p", "i", "p"],
  Isend: ["p", "i", "h", "i", "i", "h", "p"],
  Irecv: ["p", "i", "h", "i", "i", "h", "p"],
  Recv: ["p", "i", "h", "i", "i", "h", "p"],
  Iprobe: ["i", "i", "h", "p", "p"],
  Get_count: ["p", "h", "p"],
  Test: ["p", "p", "p"],
  Ibarrier: ["h", "p"],
  Ibcast: ["p", "i", "h", "i", "h", "p"],
  Iallgatherv: ["p", "i", "h", "p", "p", "p", "h", "h", "p"],
  Ialltoall: ["p", "i", "h", "p", "i", "h", "h", "p"],
  Iallreduce: ["p", "p", "i", "h", "h", "h", "p"],
  Ireduce: ["p", "p", "i", "h", "h", "i", "h", "p"],
  Ireduce_scatter: ["p", "p", "p", "h", "h", "h", "p"],
  Iexscan: ["p", "p", "i", "h", "h", "h", "p"],
} as const;

type Arguments<Kinds> = { -readonly [At in keyof Kinds]: Kinds[At] extends "p" ? Pointer : number };
type Functions = { readonly [Name in keyof typeof FUNCTIONS]: (...args: Arguments<(typeof FUNCTIONS)[Name]>) => void };

/** No call returns an error: MPI's default is to report it and end the job. */
export type Mpi = Functions &
  Readonly<Record<keyof typeof HANDLES, Handle>> &
  (typeof CONSTANTS)[MpiFlavor] & { readonly path: string; readonly handleType: string };

export const LIBRARY_NAMES: Readonly<Record<MpiFlavor, readonly string[]>> = {
  openmpi: ["libmpi.so.40", "libmpi.40.dylib"],
  mpich: ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"],
};

/** Open MPI's plug-ins look for its symbols among the global ones. */
const OPEN_OPTIONS = { global: true, pinned: true };

/** Loads the library that TENSORC_MPI_LIBRARY names, or else the first of `flavors` that is installed. */
export function loadMpi(flavors: readonly MpiFlavor[]): Mpi | undefined {
  protectHeapFromUcx();
  const named = process.env.TENSORC_MPI_LIBRARY;
  const names = flavors.flatMap((flavor) => LIBRARY_NAMES[flavor]);
  const library = named ? openLibrary(named, OPEN_OPTIONS) : findLibrary(names, OPEN_OPTIONS);
  return library && bind(library);
}

/** Handles of the wrong binary interface would crash the process, so each is told by a symbol that is part of it. */
function flavorOf(library: Library): MpiFlavor {
  if (library.address(HANDLES.COMM_WORLD[0]) !== undefined) return "openmpi";
  if (library.address("MPIR_Dup_fn") !== undefined) return "mpich";
  const found = library.address("MPI_Abi_get_version") ? "has MPI's standard ABI (libmpi_abi)" : "is another library";
  throw new TensorcError(
    `tensorc needs the binary interface of Open MPI or of MPICH, but ${library.path} ${found}`,
    undefined,
    "Set TENSORC_MPI_LIBRARY to the MPI's own libmpi.",
  );
}

function bind(library: Library): Mpi {
  const flavor = flavorOf(library);
  const isOpenMpi = flavor === "openmpi";
  const types = { h: isOpenMpi ? "uintptr_t" : "uint32_t", i: "int", a: "intptr_t", p: "void *" };
  const functions = Object.entries(FUNCTIONS).map(([name, kinds]) => [
    name,
    library.bind(`int MPI_${name}(${kinds.map((kind) => types[kind]).join(", ")})`),
  ]);
  const handles = Object.entries(HANDLES).map(([name, [symbol, value]]) => [
    name,
    isOpenMpi ? Number(library.address(symbol)) : value,
  ]);
  return {
    ...Object.fromEntries([...functions, ...handles]),
    ...CONSTANTS[flavor],
    path: library.path,
    handleType: types.h,
  } as Mpi;
}

const SLOTS_PER_SLAB = 512;
let slab = new Uint32Array(0);
let slotsUsed = SLOTS_PER_SLAB;

/** Eight zeroed bytes that never move. They are cut from a slab, since a buffer of their own takes microseconds. */
export function newSlot(): Slot {
  if (slotsUsed === SLOTS_PER_SLAB) [slab, slotsUsed] = [new Uint32Array(2 * SLOTS_PER_SLAB), 0];
  return slab.subarray(2 * slotsUsed, 2 * ++slotsUsed);
}

/** The slot that `call` fills. */
export function filled(call: (slot: Slot) => void): Slot {
  const slot = newSlot();
  call(slot);
  return slot;
}

export const valueIn = (slot: Slot): number => slot[0] + slot[1] * 2 ** 32;

/** The handle or int that `call` writes through its last argument. */
export const resultOf = (call: (slot: Slot) => void): number => valueIn(filled(call));

/** Larger than either `MPI_Status`. */
export const status = new Int32Array(new ArrayBuffer(64));
const flag = newSlot();

/** Drops the requests that are complete from the end of the list, and tells whether that was all of them. */
export function areComplete(mpi: Mpi, requests: Slot[]): boolean {
  for (; requests.length > 0; requests.pop()) {
    mpi.Test(requests[requests.length - 1], flag, status);
    if (!flag[0]) return false;
  }
  return true;
}

/** MPICH's `MPI_MAX_LIBRARY_VERSION_STRING`, which is above Open MPI's. */
const LONGEST_VERSION = 8192;

export function libraryVersion(mpi: Mpi): string {
  const text = Buffer.alloc(LONGEST_VERSION);
  const length = resultOf((slot) => mpi.Get_library_version(text, slot));
  return text.toString("latin1", 0, length);
}

export function largestTag(mpi: Mpi): number {
  const address = resultOf((slot) => mpi.Comm_get_attr(mpi.COMM_WORLD, mpi.TAG_UB, slot, flag));
  return ffi().decode(BigInt(address), "int") as number;
}
