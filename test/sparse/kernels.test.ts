import * as t from "tensorc";
import { afterEach, expect, it, vi } from "vitest";

afterEach(() => vi.unstubAllEnvs());

const options = { device: "js" };
const a = t.sparse.csrMatrix(
  [
    [1, 0, 2],
    [0, 0, 0],
    [0, 3, 0],
  ],
  options,
);
const b = t.sparse.csrMatrix(
  [
    [0, 4, 5],
    [6, 0, 0],
    [0, 0, 0],
  ],
  options,
);

it("merges rows in kernels even where loops are not to be sunk, nor updates made in place", async () => {
  for (const name of ["TENSORC_SINK", "TENSORC_IN_PLACE", "TENSORC_FUSE"]) vi.stubEnv(name, "0");
  const sum = t.jit((x, y) => t.add(x, y).toDense());
  expect(await sum(a, b).toArray()).toEqual([
    [1, 4, 7],
    [6, 0, 0],
    [0, 3, 0],
  ]);
});

it("refuses a derivative through the making of a sparse matrix", () => {
  const total = (x) => t.sum(t.matmul(t.sparse.toSparse(x), t.ones([2], options)));
  expect(() => t.grad(total)(t.ones([2, 2], options))).toThrow("through the making of a sparse matrix");
});

it("keeps NaN among the elements that are not 0", async () => {
  const { indices, data } = await t
    .tensor([[NaN, 0, 2]], options)
    .toSparse()
    .localData();
  expect([[...indices], [...data]]).toEqual([
    [0, 2],
    [NaN, 2],
  ]);
});
