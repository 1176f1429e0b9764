import * as t from "tensorc";
import { afterEach, expect, it, vi } from "vitest";
import { Host } from "../../src/runtime/calls/host.js";
import { load } from "../language/load.js";
import { requires } from "../support/requires.js";

afterEach(() => vi.restoreAllMocks());

const { f } =
  load(`export function f(h: Tensor<"float32", ["b", "n"]>, ws: Tensor<"float32", [2, "n", "n"]>, turns: Int) {
  for (let i = 0; i < turns; i++) h = matmul(matmul(h, ws[0].T), ws[i % 2]) % 7;
  return h;
}`);

const [ROWS, SIZE] = [24, 70];
const matrix = (rows, seed) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: SIZE }, (_, j) => (i * i + seed * j + i * j) % 5));
const product = (a, element) =>
  a.map((row) => row.map((_, j) => row.reduce((sum, x, k) => sum + x * element(k, j), 0)));

function expectPackedOnce(device) {
  const ws = [matrix(SIZE, 2), matrix(SIZE, 3)];
  const launch = vi.spyOn(Host.prototype, "launch");
  let expected = matrix(ROWS, 1);
  const inputs = [expected, ws].map((values) => t.tensor(values, { dtype: "float32", device }));
  for (let turns = 0; turns < 4; turns++) {
    launch.mockClear();
    expect(f(...inputs, turns).toArraySync()).toEqual(expected);
    expect(launch.mock.calls.filter(([, , , name]) => name.startsWith("k_panels"))).toHaveLength(Math.min(turns, 1));
    const turned = product(expected, (k, j) => ws[0][j][k]);
    expected = product(turned, (k, j) => ws[turns % 2][k][j]).map((row) => row.map((x) => x % 7));
  }
}

it("a loop packs once the operand that is the same in all its turns, and no other", () => expectPackedOnce("js"));

it("it does so on cpu too", requires("llvm"), () => expectPackedOnce("cpu"));
