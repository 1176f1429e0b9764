import { type Int, arange, equal, expandDims, random, where, zeros } from "tensorc";

/** A row of noise for each turn, and one more draw in every other turn. */
export function noisyWalk(turns: Int) {
  let position = zeros([5]);
  for (let turn = 0; turn < turns; turn++) {
    position += random.rand(5);
    if (turn % 2 === 1) random.randn(3);
  }
  return position;
}

export function manyOrders(count: Int, length: Int) {
  let orders = zeros([count, length], { dtype: "int32" });
  for (let row = 0; row < count; row++)
    orders = where(
      equal(expandDims(arange(count), { axis: 1 }), row),
      random.randperm(length, { dtype: "int32" }),
      orders,
    );
  return orders;
}
