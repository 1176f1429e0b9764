// What a call does with the tensors that it assigns into, on each kind of device and from a bundle.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { bundleModule } from "../../src/compiler/bundle/index.js";
import * as t from "../../src/index.js";
import * as runtime from "../../src/runtime/index.js";
import { faultOf, load } from "../language/load.js";
import { input, run } from "../language/run.js";
import { scratchFolder, tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";

const { put, putAt, putAfterHalving } = load(`
  export function put(x: Tensor, i: Int, value: number) { x[i] = value; }
  export function putAt(x: Tensor, ids: Tensor) { x[ids] = 9; return sum(x); }
  export function putAfterHalving(x: Tensor, i: Int) { while (x[0] > 1) x[0] /= 2; x[i] += 1; }`);

for (const [device, ...needs] of [["js"], ["cpu", "llvm"], ["webgpu", "webgpu"]]) {
  describe(`on ${device}`, requires(...needs), () => {
    const make = (data, dtype = "float32") => t.tensor(data, { device, dtype });

    it("reads, copies and saves see the elements of their own time", async () => {
      const x = make([8, 0]);
      const file = join(scratchFolder(), "x.npy");
      putAfterHalving(x, 1);
      const [read, copy, saved] = [x.toArray(), t.copy(x), t.io.save(file, x)];
      putAfterHalving(x, 1);
      put(x, 0, 5);
      expect([await read, await copy.toArray(), await x.toArray()]).toEqual([
        [1, 1],
        [1, 1],
        [5, 2],
      ]);
      await saved;
      expect(await (await t.io.load(file)).toArray()).toEqual([1, 1]);
    });

    it("a sequence of calls keeps to one storage", async () => {
      const x = await make([8, 0]).ready();
      const { storage } = x;
      for (let call = 0; call < 3; call++) putAfterHalving(x, 1);
      expect(await x.toArray()).toEqual([1, 3]);
      expect([x.storage === storage, storage.holders]).toEqual([true, 1]);
    });

    it("a tensor is readable after a call that failed, which is not kept quiet", async () => {
      const x = make([1, 2]);
      await expect(async () => (putAfterHalving(x, 2), x.data())).rejects.toThrow(/index 2 is out of range/);
      expect(await x.toArray()).toEqual([1, 2]);
      await expect(async () => putAt(x, make([5], "int32")).item()).rejects.toThrow(/index 5 is out of range/);
      expect(await x.toArray()).toEqual([1, 2]);
      expect(await putAt(x, make([0], "int32")).item()).toBe(11);
    });

    it("takes a tensor for an Int", async () => {
      const x = make([1, 2]);
      put(x, make(1, "int32"), 7);
      expect(await x.toArray()).toEqual([1, 7]);
    });
  });
}

describe("a bundle", () => {
  const source = `
    type Vector = Tensor<"float64", ["n"], Split<0>>;
    export const table = tensor([1, 2], { dtype: "float64" });
    const calls = tensor([0]);
    export function add(x: Vector, y: Vector) { x["1:"] += y[":-1"] * table[0]; calls[0] += 1; }
    export function count() { table[1] = 7; return calls[0]; }
    export function step(state: { u: Vector; v: Vector; steps: Int }) {
      state.v[0] = state.u[0] + 1;
      [state.u, state.v] = [state.v, state.u];
      state.steps++;
    }`;
  const imports = `import type { Int, Split, Tensor } from "tensorc";`;

  function build() {
    const { code } = bundleModule(load(imports + source), { targets: ["js"] });
    const body = code
      .replace(/^import (.*) from .*/, "const $1 = runtime;")
      .replace(/^export \{ (\w+) as (\w+) \};/gm, "out.$2 = $1;");
    const out = {};
    new Function("runtime", "out", body)(runtime, out);
    return out;
  }

  it("assigns into arguments, their members and the tensors of its module", () => {
    const { table, add, count, step } = build();
    const x = t.tensor([1, 2, 3], { dtype: "float64" });
    table.set(10, 0);
    add(x, t.copy(x));
    expect(run(() => [x, count(), table])).toEqual([[1, 12, 23], 1, [10, 7]]);
    const [u, v] = [input([1]), input([0])];
    const state = { u, v, steps: 0 };
    for (let call = 0; call < 3; call++) step(state);
    expect([state.u === v, run(() => state)]).toEqual([true, { u: [4], v: [3], steps: 3 }]);
    expect(faultOf(() => add(x, x)).reason).toMatch(/cannot be given a tensor twice/);
  });
});

it("tensorc check warns of an assignment that nothing reads, and passes", fullTierOnly, async () => {
  const cwd = scratchFolder();
  const source = `import type { Tensor } from "tensorc";
export function f(x: Tensor<"float32", ["n", "m"]>) {
  const row = x.slice(0);
  row.set(1, 0);
}`;
  writeFileSync(join(cwd, "row.tensor.ts"), source);
  const { status, stdout, stderr } = await tensorc(["check", "row.tensor.ts"], { cwd });
  expect([status, stdout + stderr]).toEqual([
    0,
    expect.stringContaining("row.tensor.ts:4:3 - warning: nothing ever reads"),
  ]);
});
