import { type CsrMatrix, type Int, type Split, abs, ein, fullLike, sparse, sum, where } from "tensorc";

/** How often a surfer is on each page, who follows a link with probability `damping` and else jumps anywhere. */
export function pagerank(
  links: CsrMatrix<"float32", ["n", "n"], Split<0>>,
  damping: number,
  tolerance: number,
  maxSteps: Int,
) {
  const [n] = links.shape;
  const outgoing = ein`[page] = ${links}[page, target]`;
  const incoming = sparse.transpose(links);
  let rank = fullLike(outgoing, 1 / n);
  for (let step = 0; step < maxSteps; step++) {
    const share = where(outgoing > 0, rank / outgoing, 0);
    // From a page without links, the surfer always jumps.
    const jumping = 1 - damping * sum(where(outgoing > 0, rank, 0));
    const next = damping * ein`[page] = ${incoming}[page, source] * ${share}[source]` + jumping / n;
    const change = sum(abs(next - rank));
    rank = next;
    if (change < tolerance) break;
  }
  return rank;
}
