import * as t from "tensorc";
import { cLibrary, ffi } from "../../src/runtime/system/native-library.js";
import { deviceNamed } from "../../src/runtime/targets/registry.js";

/** A multiple of the page size on every machine. */
const GUARD = 2 ** 16;
const [PROT_NONE, PROT_READ_WRITE] = [0, 3];
const MAP_PRIVATE_ANONYMOUS = process.platform === "darwin" ? 0x1002 : 0x22;

/** The cpu device puts a page that may not be touched just after each array, or before it, until the result is called. */
export function putGuards(side: "after" | "before", variant?: string) {
  const { bind } = cLibrary();
  const mmap = bind("intptr_t mmap(void *, size_t, int, int, int, intptr_t)");
  const [mprotect, munmap] = [bind("int mprotect(intptr_t, size_t, int)"), bind("int munmap(intptr_t, size_t)")];
  const device = deviceNamed("cpu");
  const mappings = [];
  const allocate = (bytes) => {
    const room = Math.ceil((bytes + 1) / GUARD) * GUARD;
    const start = Number(mmap(null, room + 2 * GUARD, PROT_NONE, MAP_PRIVATE_ANONYMOUS, -1, 0)) + GUARD;
    if (mprotect(start, room, PROT_READ_WRITE) !== 0) throw new Error("mprotect failed");
    mappings.push([start - GUARD, room + 2 * GUARD]);
    const buffer = ffi().view(BigInt(start), room);
    // Nothing may rely on what fresh memory holds.
    new Uint8Array(buffer).fill(0xff);
    const byteOffset = side === "after" ? room - bytes : 0;
    return { capacity: bytes, holders: 1, buffer, byteOffset, address: start + byteOffset };
  };
  const usual = device.variant;
  Object.assign(device, { allocate, recycle() {}, variant: variant ?? usual });
  t.setDefaultDevice("cpu");
  return () => {
    delete device.allocate;
    delete device.recycle;
    device.variant = usual;
    for (const mapping of mappings) munmap(...mapping);
  };
}
