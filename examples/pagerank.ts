// The most visited pages of a web: tensorc run examples/pagerank.ts [-- LINKS.mtx]
import { type CsrMatrix, argsort, io, neg, slice, sparse, take, world } from "tensorc";
import { pagerank } from "./pagerank.tensor.js";

/** Each number links to its proper divisors. */
function divisors(n: number): CsrMatrix {
  const [rows, cols]: number[][] = [[], []];
  for (let divisor = 1; divisor <= n; divisor++) {
    for (let multiple = 2 * divisor; multiple <= n; multiple += divisor) {
      rows.push(multiple - 1);
      cols.push(divisor - 1);
    }
  }
  return sparse.csrMatrix({ rows, cols, data: rows.map(() => 1), shape: [n, n] }, { split: 0 });
}

const path = process.argv.at(2);
const links = path ? await io.load<CsrMatrix>(path, { dtype: "float32", split: 0 }) : divisors(100_000);
const rank = pagerank(links, 0.85, 1e-6, 200);
const best = slice(argsort(neg(rank)), [0, 5]);
const [pages, shares] = [await best.data<"int64">(), await take(rank, best).data<"float32">()];
if (world.rank === 0) pages.forEach((page, at) => console.log(`page ${page + 1n}: ${shares[at].toFixed(5)}`));
