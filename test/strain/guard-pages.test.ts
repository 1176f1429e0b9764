// Each array lies against a page that may not be touched, so a kernel that strays by one element ends the test's process.
import * as t from "tensorc";
import { describe, expect, it, onTestFinished } from "vitest";
import { cLibrary, ffi } from "../../src/runtime/system/native-library.js";
import { outlines, randomProgram, seeds } from "../programs/generate.js";
import { putGuards } from "../support/guard-pages.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

const EFAULT = 14;

const guardArrays = (side, variant?: string) => onTestFinished(putGuards(side, variant));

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

  it.for(sample(SIDES, 1))("each kind of kernel does at every tail size, with the guard %s", async (side) => {
    const program = t.jit((x, w, ids) => [
      t.add(x, t.flip(x)),
      t.transpose(x),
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
