/** QR by Householder reflections. A tall matrix that is split by rows is first factored shard by shard (TSQR). */
import { fromExpr, op } from "../../compiler/trace/index.js";
import type { Tensor } from "../../runtime/tensors/types.js";
import { arange, eye, resplit, zeros } from "../creation.js";
import { ein } from "../ein.js";
import { abs, conj, equal, matmul, max, sgn, slice, sqrt, sum, where } from "../functions.js";
import { joinRows, ownRows, ownSquare, stackedEverywhere } from "./shards.js";

type Factors = [q: Tensor, r: Tensor];

/**
 * For the part of `column` from row `pivot` down: the vector of length √2 whose reflection leaves only the pivot, and
 * the direction, of magnitude 1, in which that then points.
 */
function reflector(column: Tensor, pivot: number) {
  const rows = arange(column.shape[0], { split: column.split });
  const tail = where(rows >= pivot, column, 0);
  const largest = max(abs(tail));
  // Scaled, so that the squares neither overflow nor vanish.
  const x = tail / where(largest > 0, largest, 1);
  const [norm, head] = [sqrt(sum(abs(x) ** 2)), sum(where(equal(rows, pivot), x, 0))];
  // Away from the head, so that nothing cancels.
  const direction = where(abs(head) > 0, -sgn(head), -1);
  const normal = where(equal(rows, pivot), x - direction * norm, x);
  return { normal: normal / where(largest > 0, sqrt(norm * (norm + abs(head))), 1), direction };
}

function reflected(matrix: Tensor, normal: Tensor): Tensor {
  const along = ein`[j] = ${conj(normal)}[i] * ${matrix}[i,j]`;
  return ein`[i,j] = ${matrix}[i,j] - ${normal}[i] * ${along}[j]`;
}

function householder(a: Tensor): Factors {
  const { dtype, split } = a;
  const [m, n] = a.shape;
  const k = Math.min(m, n);
  let r = a;
  let normals = zeros([m, k], { dtype, split });
  let directions = zeros([k], { dtype });
  for (let pivot = 0; pivot < k; pivot++) {
    const { normal, direction } = reflector(slice(r, null, pivot), pivot);
    r = reflected(r, normal);
    normals = ein`[i,j] = j == ${pivot} ? ${normal}[i] : ${normals}[i,j]`;
    directions = where(equal(arange(k), pivot), direction, directions);
  }
  // The directions move from R to Q, which leaves R with a diagonal that is real and not negative.
  let q = eye(m, k, { dtype, split }) * directions;
  for (let pivot = k - 1; pivot >= 0; pivot--) q = reflected(q, slice(normals, null, pivot));
  const top = ein`[i,j] = ${conj(directions)}[i] * ${slice(r, [0, k])}[i,j]`;
  return [q, resplit(ein`[i,j] = i < j ? ${top}[i,j] : i == j ? abs(${top}[i,j]) : 0`, split === 1 ? 1 : null)];
}

/** The ranks factor their own rows, and then all factor the small triangles that remain. That takes one message. */
function tallSkinny(a: Tensor): Factors {
  const [ownQ, ownR] = householder(ownRows(a));
  const [sharedQ, r] = householder(stackedEverywhere(ownR));
  return [joinRows(matmul(ownQ, ownSquare(sharedQ, ownQ)), a), r];
}

export function factorize(a: Tensor): Factors {
  const ranks = fromExpr(op.RANKS);
  const isTall = a.split === 0 && ranks > 1 && a.shape[0] >= ranks * a.shape[1];
  return isTall ? tallSkinny(a) : householder(a);
}
