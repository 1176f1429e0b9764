// Each array lies against a page that may not be touched, so a kernel that strays by one element ends the test's process.
import * as t from "tensorc";
import { describe, expect, it, onTestFinished } from "vitest";
import { deviceNamed } from "../../src/runtime/devices.js";
import { cLibrary, ffi } from "../../src/runtime/native/library.js";
import { outlines, randomProgram, seeds } from "../programs/generate.js";
import { requires } from "../support/requires.js";

/** A multiple of the page size on every machine. */
const GUARD = 2 ** 16;
const [PROT_NONE, PROT_READ_WRITE, EFAULT] = [0, 3, 14];
const MAP_PRIVATE_ANONYMOUS = process.platform === "darwin" ? 0x1002 : 0x22;

/** Until the test ends, the cpu device puts a guard just after each array, or just before it. */
function guardArrays(side: "after" | "before", variant?: string) {
  const { bind } = cLibrary();
  const mmap = bind("intptr_t mmap(void *, size_t, int, int, int, intptr_t)");
  const [mprotect, munmap] = [bind("int mprotect(intptr_t, size_t, int)"), bind("int munmap(intptr_t, size_t)")];
  const device = deviceNamed("cpu");
  const mappings = [];
  const allocate = (bytes) => {
    const room = Math.ceil((bytes + 1) / GUARD) * GUARD;
    const start = Number(mmap(null, room + 2 * GUARD, PROT_NONE, MAP_PRIVATE_ANONYMOUS, -1, 0)) + GUARD;
    expect(mprotect(start, room, PROT_READ_WRITE)).toBe(0);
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
  onTestFinished(() => {
    delete device.allocate;
    delete device.recycle;
    device.variant = usual;
    for (const mapping of mappings) munmap(...mapping);
  });
}

const SIDES = ["after", "before"] as const;

describe("between guard pages", requires("llvm"), () => {
  it.for(SIDES)("the system cannot read the byte %s an array", (side) => {
    guardArrays(side);
    const { address } = t.tensor(new Uint8Array(5)).storage;
    const isUnreadable = (at) => cLibrary().bind("int access(intptr_t, int)")(at, 0) < 0 && ffi().errno() === EFAULT;
    expect([address, side === "after" ? address + 5 : address - 1].map(isUnreadable)).toEqual([false, true]);
  });

  it.for(seeds(24))("random program %i stays within its arrays", async (seed) => {
    const { title, inputs, run, expected } = randomProgram(seed);
    guardArrays(SIDES[Number(seed % 3 === 2)], [undefined, "avx2", undefined, "sse"][seed % 4]);
    expect(await outlines(t.jit(run)(...inputs())), title).toEqual(expected);
  });

  it.for(SIDES)("each kind of kernel does at every tail size, with the guard %s", async (side) => {
    const program = t.jit((x, w, ids) => [
      t.add(x, t.flip(x)),
      t.sum(x, { axis: 0 }),
      t.argmin(x, { axis: 1 }),
      t.matmul(x, w),
      t.matmul(t.transpose(x), x),
      t.cumsum(x, { axis: 1 }),
      t.scatterAdd(x, ids, t.take(x, ids, { axis: 0 })),
      t.sort(x),
      ...t.topk(x, 2),
    ]);
    const run = (size) => {
      const numbers = (...shape) =>
        t.tensor(
          Float32Array.from({ length: shape[0] * shape[1] }, (_, at) => (at * 7) % 11),
          { shape },
        );
      const [rows, columns] = [2 + ((size * 5) % 23), size];
      return outlines(program(numbers(rows, columns), numbers(columns, 70 - size), t.tensor([0n, BigInt(rows - 1)])));
    };
    const sizes = Array.from({ length: 67 }, (_, at) => at + 2);
    const expected = [];
    t.setDefaultDevice("js");
    for (const size of sizes) expected.push(await run(size));
    guardArrays(side);
    for (const [at, size] of sizes.entries()) expect(await run(size), `size ${size}`).toEqual(expected[at]);
  });
});
