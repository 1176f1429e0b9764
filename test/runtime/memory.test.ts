import { describe, expect, it } from "vitest";
import { memoryLimit } from "../../src/runtime/system/memory-limit.js";
import { cLibrary } from "../../src/runtime/system/native-library.js";
import { collectIfDue } from "../../src/runtime/targets/cpu/collect.js";
import { allocateNative } from "../../src/runtime/targets/cpu/memory.js";

const fill = (address, value, bytes) =>
  cLibrary().bind<any>("void *memset(void *, int, size_t)")(BigInt(address), value, bytes);

describe("allocateNative", () => {
  it("gives aligned blocks that native code and JavaScript both see, and that do not overlap", () => {
    const sizes = [0, 1, 15, 63, 64, 65, 1024, 1025, 70_000, 2 ** 21 - 1, 2 ** 21 + 1, ...Array(40).fill(1000)];
    const blocks = sizes.map(allocateNative);
    blocks.forEach(({ address }, i) => fill(address, i, sizes[i]));
    blocks.forEach(({ buffer, byteOffset, address }, i) => {
      expect(address % (sizes[i] < 64 ? 16 : 64)).toBe(0);
      expect(byteOffset % 8).toBe(0);
      expect(Buffer.from(buffer, byteOffset, sizes[i]).equals(Buffer.alloc(sizes[i], i))).toBe(true);
    });
  });

  it("reaches past 4 GB, where the machine has that much", () => {
    const bytes = Math.min(5e9, memoryLimit() / 2);
    const { buffer, byteOffset, address } = allocateNative(bytes);
    fill(address + bytes - 1, 7, 1);
    expect(new DataView(buffer).getUint8(byteOffset + bytes - 1)).toBe(7);
  });

  it("refuses more than the machine has", () => {
    expect(() => allocateNative(1e15)).toThrow(/Out of memory: 1,000,000 GB are needed, but there are [\d.,]+ GB/);
  });

  it("lends a big block again once it is dropped, and never before", () => {
    const kept = [];
    const addresses = new Set();
    for (let turn = 0; turn < 200; turn++) {
      collectIfDue();
      const block = allocateNative(16 << 20);
      addresses.add(block.address);
      fill(block.address, turn, 16 << 20);
      if (turn % 40 === 0) kept.push([turn, block]);
    }
    for (const [turn, { buffer, byteOffset }] of kept) expect(new Uint8Array(buffer)[byteOffset + 5]).toBe(turn);
    expect(addresses.size).toBeLessThan(50);
  });

  it("is collected inside a synchronous loop", () => {
    const before = process.memoryUsage.rss();
    for (let i = 0; i < 48; i++) fill(allocateNative(64 << 20).address, 1, 64 << 20);
    expect(process.memoryUsage.rss() - before).toBeLessThan(1e9);
  });
});
