import * as t from "tensorc";
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { deviceNamed } from "../../src/runtime/targets/registry.js";
import { openDawn } from "../../src/runtime/targets/webgpu/dawn.js";
import { Tensor } from "../../src/runtime/tensors/tensor.js";
import { scratchFolder, tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";
import { countHalvings, halveUntilSmall, normalizeOften } from "./waiting.tensor.js";

describe("the webgpu runtime", requires("webgpu"), () => {
  beforeAll(() => t.setDefaultDevice("webgpu"));

  it("returns at once from a loop on data, and lines up later calls behind it", async () => {
    const x = t.tensor([2, 8]);
    const small = halveUntilSmall(x);
    const [doubled, onHost] = [t.mul(small, 2), small.to("js")];
    const onHostToo = t.add(onHost, 1);
    x.dispose();
    small.dispose();
    expect(doubled.shape).toEqual([2]);
    expect(await Promise.all([doubled, onHost, onHostToo].map((y) => y.toArray()))).toEqual([
      [0.5, 2],
      [0.25, 1],
      [1.25, 2],
    ]);
    expect((await onHost.ready()).toArraySync()).toEqual([0.25, 1]);
  });

  it("reads nothing back in a counted loop, and submits it as one batch", async () => {
    const { remote, opened } = deviceNamed("webgpu");
    const [reads, submissions] = [vi.spyOn(remote, "read"), vi.spyOn((await opened).device.queue, "submit")];
    const result = normalizeOften(t.tensor([1, 1]), 20);
    expect(await result.toArray()).toEqual([1, 1]);
    expect(reads).toHaveBeenCalledTimes(1);
    expect(submissions.mock.calls.length).toBeLessThanOrEqual(2);
  });

  it("rejects a read of anything that follows from a bad index, and nothing else", async () => {
    const x = t.tensor([1, 2]);
    const bad = t.take(x, t.tensor([5n]));
    await expect(t.add(bad, 1).data()).rejects.toThrow(/index 5 is out of range/);
    await expect(halveUntilSmall(bad).ready()).rejects.toThrow(/index 5 is out of range/);
    expect(await t.add(x, 1).toArray()).toEqual([2, 3]);
  });

  it("is right past 65,535 workgroups", fullTierOnly, async () => {
    // As on a GPU so wide that no thread takes a second turn.
    const device = deviceNamed("webgpu");
    await device.opened;
    const { threads } = device;
    onTestFinished(() => void (device.threads = threads));
    device.threads = 2 ** 26;
    const length = 65_537 * 1024 + 3;
    const ramp = t.jit(() => t.astype(t.arange(length), "uint8"))();
    expect(await t.slice(ramp, [-5, null]).toArray()).toEqual([254, 255, 0, 1, 2]);
  });

  it("is right past the count of storage buffers", async () => {
    const parts = Array.from({ length: 20 }, (_, at) => t.tensor([at, -at, 1], { dtype: at % 2 ? "int8" : "int64" }));
    const expected = parts.flatMap((_, at) => [at, -at, 1].map((x) => BigInt(x)));
    expect(await t.concat(parts).toArray()).toEqual(expected);
  });

  it.for([
    [() => t.tensor([1], { dtype: "float64" }), /webgpu has no float64\n.*astype\(x, "float32"\)/],
    [() => t.astype(t.ones([1]), "complex128"), /webgpu has no complex128/],
    [() => t.ones([1]).dataSync(), /can only be read asynchronously/],
    [() => t.add(t.ones([1]), t.ones([1], { device: "js" })), /two devices, webgpu and js/],
    [() => t.zeros([2 ** 29 + 1]), /2,049 MiB is too big for this WebGPU adapter/],
    [() => countHalvings(t.ones([1])), /returns a number that depends on data/],
  ])("refuses what it cannot do, and names the way out", ([call, message]) => {
    expect(call).toThrow(message);
  });

  it("loads and saves files", async () => {
    const path = `${scratchFolder()}/x.npy`;
    await t.io.save(path, halveUntilSmall(t.tensor([2, 4])));
    const loaded = await t.io.load(path);
    expect([loaded.device, await loaded.toArray()]).toEqual(["webgpu", [0.5, 1]]);
  });

  describe("on a device of its own", () => {
    async function scratch() {
      const device = openDawn();
      const session = await device.opened;
      const make = () => {
        const storage = device.allocate(4);
        device.remote.write(storage, new Uint8Array(4));
        return new Tensor("float32", [1], null, { device, comm: t.world }, storage);
      };
      return { device, gpu: session.device, make };
    }

    it("rejects the read after a validation error, and goes on", async () => {
      const { device, make } = await scratch();
      const x = make();
      const layout = { writes: [true], scalars: [], stages: [{ entry: "absent", threads: 1, groups: 1 }] };
      device.load({ source: "", names: ["absent"], layouts: [layout] })[0]([x.storage], []);
      await expect(x.data()).rejects.toThrow(/WebGPU refused a command/);
      expect(await make().toArray()).toEqual([0]);
    });

    it("rejects the read when memory runs out", async () => {
      const { gpu, make } = await scratch();
      const pop = gpu.popErrorScope.bind(gpu);
      vi.spyOn(gpu, "popErrorScope").mockImplementationOnce(() => pop().then(() => ({ message: "no room" })));
      await expect(make().data()).rejects.toThrow(/the GPU is out of memory: no room\n.*await ready\(\)/);
    });

    it("rejects the read when the device is lost", async () => {
      const { gpu, make } = await scratch();
      const reading = make().data();
      gpu.destroy();
      await expect(reading).rejects.toThrow(/the WebGPU device was lost/);
    });
  });

  it("is named by doctor", async () => {
    expect((await tensorc(["doctor"])).stdout).toMatch(/^WebGPU +(?!not found|unusable)\w/m);
  });
});
