import { describe, expect, it } from "vitest";
import { evaluatorOf } from "../../src/backends/host.js";
import { upperBoundOf } from "../../src/ir/analysis/extremes.js";
import { Facts } from "../../src/ir/analysis/facts.js";
import { hostVariable, int } from "../../src/ir/expr.js";
import * as op from "../../src/ir/ops/index.js";
import { dependsOn } from "../../src/ir/traverse.js";
import { seeded } from "../programs/generate.js";
import { byTier } from "../support/tiers.js";

const [i, j, n] = ["i", "j", "n"].map((name) => hostVariable(name, "index"));
const RANGE = [-3, -2, -1, 0, 1, 2, 3];
const points = RANGE.flatMap((a) => RANGE.flatMap((b) => RANGE.map((c) => [a, b, c])));

function generator(seed) {
  const random = seeded(seed);
  const pick = (items) => items[random.below(items.length)];
  const number = (depth) => {
    if (depth === 0) return pick([i, j, n, i, j, n, int(random.below(5) - 2)]);
    const [a, b] = [number(depth - 1), number(random.below(depth))];
    const divisor = 2 + random.below(2);
    return pick([
      () => op.add(a, b),
      () => op.sub(a, b),
      () => op.mul(a, random.below(7) - 3),
      () => op.mul(a, b),
      () => op.minimum(a, b),
      () => op.maximum(a, b),
      () => op.floordiv(a, divisor),
      () => op.remainder(a, pick([int(divisor), b])),
      () => op.fmod(a, divisor),
      () => op.wrapIndex(a, b),
    ])();
  };
  const comparison = () =>
    pick([op.less, op.lessEqual, op.equal, op.notEqual])(number(random.below(3)), number(random.below(2)));
  const condition = () =>
    pick([
      comparison,
      comparison,
      () => op.or(comparison(), comparison()),
      () => op.not(op.and(comparison(), comparison())),
    ])();
  return { number, condition };
}

const seeds = Array.from({ length: byTier({ quick: 60, full: 600 }) }, (_, seed) => seed);

describe("facts about indices", () => {
  const triangle = Facts.none.assuming(op.within(i, n), op.within(j, i));

  it("prove what follows from the bounds of a nest, and no more", () => {
    expect(triangle.proves(op.less(op.add(j, 1), n))).toBe(true);
    expect(triangle.proves(op.equal(op.minimum(op.wrapIndex(j, n), n), j))).toBe(true);
    expect(triangle.proves(op.less(op.add(j, 2), n))).toBe(false);
  });

  it("know that whole numbers are whole", () => {
    expect(Facts.none.rulesOut([op.equal(op.mul(i, 2), op.add(op.mul(j, 2), 1))])).toBe(true);
    expect(Facts.none.rulesOut([op.less(i, j), op.less(j, op.add(i, 1))])).toBe(true);
  });

  it("never rule out conditions that some numbers meet", () => {
    let ruledOut = 0;
    for (const seed of seeds) {
      const { condition } = generator(seed);
      const conditions = Array.from({ length: 8 }, condition);
      if (!Facts.none.assuming(...conditions.slice(1)).rulesOut([conditions[0]])) continue;
      ruledOut++;
      const evaluate = evaluatorOf(conditions, [i, j, n]);
      expect(
        points.find((point) => evaluate({}, ...point).every(Boolean)),
        `seed ${seed}`,
      ).toBeUndefined();
    }
    expect(ruledOut).toBeGreaterThan(seeds.length / 10);
  });

  it("give upper bounds that no numbers pass", () => {
    const conditions = [op.within(op.add(i, 2), n), op.lessEqual(op.neg(i), j), op.less(j, i)];
    let bounded = 0;
    for (const seed of seeds) {
      const expr = generator(seed).number(3);
      const bound = upperBoundOf(expr, conditions, (part) => !dependsOn(part, i) && !dependsOn(part, j));
      if (!bound) continue;
      bounded++;
      const evaluate = evaluatorOf([op.allOf(conditions), op.less(bound, expr)], [i, j, n]);
      expect(
        points.find(([a, b, c]) => evaluate({}, a, b, c + 4).every(Boolean)),
        `seed ${seed}`,
      ).toBeUndefined();
    }
    expect(bounded).toBeGreaterThan(seeds.length / 3);
  });
});
