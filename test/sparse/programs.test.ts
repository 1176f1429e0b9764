import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { build } from "../../scripts/set-up.mjs";
import { execute, scratchFolder, tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";
import scipy from "./fixtures/answers.json";

describe("the examples give SciPy's answers", () => {
  it("conjugate gradients, on two ranks", { ...requires("openmpi"), ...fullTierOnly }, async () => {
    const { stdout, stderr } = await tensorc([
      "run",
      inRoot("examples/poisson.ts"),
      "-n",
      "2",
      "--target",
      "js",
      "--",
      `${scipy.side}`,
    ]);
    expect(stdout, stderr).toContain(`the hottest point is at ${scipy.hottest.toFixed(5)}`);
  });

  it("PageRank", fullTierOnly, async () => {
    const { stdout, stderr } = await tensorc(["run", inRoot("examples/pagerank.ts"), "--target", "js"]);
    const pages = [...stdout.matchAll(/page (\d+): (.*)/g)].map(([, page, share]) => [Number(page), Number(share)]);
    expect(pages, stderr).toEqual(scipy.pages.map(([page, share]) => [page, expect.closeTo(share, 4)]));
  });
});

const SOURCE = `
import { type CsrMatrix, type Split, type Tensor, matmul, tanh } from "tensorc";

export function layer(a: CsrMatrix<"float32", ["m", "n"], Split<0>>, x: Tensor<"float32", ["n"]>, bias: Tensor<"float32", ["m"], Split<0>>) {
  return tanh(matmul(a, x) + bias) * 2;
}

export function polynomial(a: CsrMatrix<"float32", ["n", "n"]>) {
  return matmul(a, a) - a * 2;
}`;

it("fuses the dense work that follows a product with it", async () => {
  const cwd = scratchFolder({ "a.tensor.ts": SOURCE });
  for (const ranks of ["1", "4"]) {
    const { stdout, stderr } = await tensorc(["explain", "a.tensor.ts", "--json", "--ranks", ranks], { cwd });
    const layer = JSON.parse(stdout || "{}").functions?.find(({ name }) => name === "layer");
    expect(layer, stderr).toMatchObject({ kernels: [expect.anything()], collectives: [] });
  }
});

it("passes sparse matrices to and from a bundle that stands alone", fullTierOnly, async () => {
  build("browser");
  const main = `
    import { layer, polynomial, sparse, tensor } from "./built/a.tensor.js";
    const a = sparse.csrMatrix([[1, 2], [0, 3]]);
    console.log(await layer(a, tensor([1, 1]), tensor([-3, 50])).toArray(), [...(await polynomial(a).localData()).data]);`;
  const cwd = scratchFolder({ "a.tensor.ts": SOURCE, "main.mjs": main, "package.json": '{ "type": "module" }' });
  const built = await tensorc(["build", "a.tensor.ts", "--out", "built", "--target", "js", "--standalone"], { cwd });
  expect(built.status, built.stderr).toBe(0);
  const { stdout, stderr } = await execute(process.execPath, [join(cwd, "main.mjs")]);
  expect(stdout, stderr).toBe("[ 0, 2 ] [ -1, 4, 3 ]\n");
});
