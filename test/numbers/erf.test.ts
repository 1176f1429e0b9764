// Against the answers that erf.py wrote.
import * as t from "tensorc";
import { expect, it } from "vitest";
import answers from "./erf.json";
import { targets, targetsWithDoubles } from "./targets.js";

const ulpOf = {
  float32: (x) => Math.max(2 ** -149, 2 ** (Math.floor(Math.log2(Math.abs(x))) - 23)),
  float64: (x) => 2 ** (Math.floor(Math.log2(Math.abs(x))) - 52),
};

it.for([...targets.map((name) => [name, "float32"]), ...targetsWithDoubles.map((name) => [name, "float64"])])(
  "has erf within 4 ulp on %s in %s",
  async ([device, dtype]) => {
    const { x, y } = answers.erf;
    const found = await t.erf(t.tensor(x, { dtype, device })).data();
    // WebGPU may take a subnormal number for 0.
    const isPromised = (point) => device !== "webgpu" || Math.abs(point) >= 2 ** -126;
    expect(
      x.filter((point, at) => isPromised(point) && !(Math.abs(found[at] - y[at]) <= 4 * ulpOf[dtype](y[at]))),
    ).toEqual([]);
  },
);

it.for(targetsWithDoubles)("keeps the ends, the signed zero and NaN in erf on %s", (device) => {
  for (const dtype of ["float32", "float64"]) {
    const x = t.tensor([Infinity, -Infinity, 0, -0, NaN], { dtype, device });
    expect(t.erf(x).toArraySync()).toEqual([1, -1, 0, -0, NaN]);
  }
});

it("gives PyTorch's exact GELU and its derivative", () => {
  const { x, y, slope } = answers.gelu;
  const input = t.tensor(x, { dtype: "float64", device: "js" });
  const layer = t.nn.gelu({ approximate: "none" });
  const closely = (values) => values.map((value) => expect.closeTo(value, 14));
  expect(t.nn.gelu(input, { approximate: "none" }).toArraySync()).toEqual(closely(y));
  expect(
    t
      .grad((given) => t.sum(layer.forward(given)))(input)
      .toArraySync(),
  ).toEqual(closely(slope));
  expect([input].map(t.nn.gelu)[0].toArraySync()).toEqual(t.nn.gelu(input, { approximate: "tanh" }).toArraySync());
  expect(() => t.nn.gelu(input, { approximate: true })).toThrow('must be "none" or "tanh", but it is true');
});
