import * as t from "tensorc";
import { putGuards } from "../support/guard-pages.js";

/** The last of three ranks has no row, so it fetches nothing of the right operand. */
export function productsOfTwoRows() {
  const removeGuards = putGuards("after");
  const x = t.tensor([1, 2, 3, 4, 5, 6], { shape: [2, 3], split: 0 });
  const y = t.tensor([1, 0, 0, 1, 1, 1], { shape: [3, 2], split: 0 });
  const products = t.jit((a, b) => [t.matmul(a, t.transpose(a)), t.matmul(a, b)])(x, y);
  const rows = products.map((product) => product.toArraySync().flat());
  removeGuards();
  return rows;
}
