import * as t from "tensorc";

/** One draw of each kind from a fixed seed. */
export async function drawAll(split = null, device = undefined) {
  const { random } = t;
  const vector = { split: split === null ? null : 0, device };
  random.seed(7);
  const tensors = {
    rand: random.rand(37, 3, { split, device }),
    randint: random.randint(-5, 1000, { size: [37, 3], split, device }),
    wide: random.randint(-(2n ** 62n), 2n ** 63n, { size: 21, dtype: "int64", ...vector }),
    randperm: random.randperm(300, vector),
    permutation: random.permutation(t.reshape(t.arange(22, vector), [11, 2])),
    randn: random.randn(333, 3, { split, device }),
  };
  const found = {};
  for (const [name, x] of Object.entries(tensors)) found[name] = [...(await x.data())];
  return found;
}
