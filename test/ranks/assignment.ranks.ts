import * as t from "tensorc";
import { seeded } from "../programs/generate.js";
import { putGuards } from "../support/guard-pages.js";
import { byTier } from "../support/tiers.js";
import * as programs from "./assignment.tensor.js";

if (t.zeros([]).device === "cpu") putGuards("after");

/** Rank 0 is in a group of each size, and the ranks that are left over run the same cases in theirs. */
const groups = byTier({ quick: [4, 2], full: [4, 3, 2, 1] }).map((size) => t.world.split(Number(t.world.rank < size)));

const grid = (h, w, first = 0) =>
  Array.from({ length: h }, (_, i) => Array.from({ length: w }, (_, j) => first + (i * w + j) ** 2));
const upload = (rows, split, comm = t.world) => t.tensor(rows, { dtype: "float64", split, comm });

/** One case: what the ranks found, and what plain JavaScript makes of the same data. */
const outcome = (what, found, expected) => ({ what, found: found.toArraySync(), expected });

function forEachLayout(splits, heights, run) {
  return groups.flatMap((comm) =>
    splits.flatMap((split) =>
      heights.flatMap((h) => run(h, split, comm, `${h} rows, split ${split}, ${comm.size} ranks`)),
    ),
  );
}

const stencils = () =>
  forEachLayout([0], [2, 3, 5, 9], (h, split, comm, what) => {
    const old = grid(h, 4);
    const [u, stored, edges] = [0, 1, 2].map(() => upload(old, split, comm));
    programs.relax(u);
    programs.relaxStored(stored, 1);
    programs.mirrorEdges(edges);
    const isInner = (i, size) => i > 0 && i < size - 1;
    const around = (i, j) => old[i - 1][j] + old[i + 1][j];
    const each = (element) => old.map((row, i) => row.map((value, j) => element(i, j) ?? value));
    const mirrored = structuredClone(old);
    mirrored[0] = [...mirrored[1]];
    mirrored[h - 1] = [...mirrored[h - 2]];
    for (const row of mirrored.slice(1, -1)) row[0] = row[1];
    return [
      outcome(
        `relax: ${what}`,
        u,
        each((i, j) =>
          isInner(i, h) && isInner(j, 4) ? (around(i, j) + old[i][j - 1] + old[i][j + 1]) / 4 : undefined,
        ),
      ),
      outcome(
        `relaxStored: ${what}`,
        stored,
        each((i, j) => (isInner(i, h) ? around(i, j) / 2 : undefined)),
      ),
      outcome(`mirrorEdges: ${what}`, edges, mirrored),
    ];
  });

/** A random range of `count` rows among `size`, as its rows and as a start, a stop and a step. */
function randomRange(random, size, count) {
  const stride = 1 + random.below(count > 1 ? Math.floor((size - 1) / (count - 1)) : 3);
  const lowest = random.below(size - Math.max(count - 1, 0) * stride);
  const rising = Array.from({ length: count }, (_, at) => lowest + at * stride);
  if (count === 0) return { rows: [], bounds: [lowest, lowest, stride] };
  if (random.below(2)) return { rows: rising, bounds: [lowest, rising.at(-1) + 1, stride] };
  return { rows: rising.toReversed(), bounds: [rising.at(-1), lowest - 1 - size, -stride] };
}

function ranges() {
  const random = seeded(1);
  const cases = (h, split, comm, what) =>
    Array.from({ length: 12 }, () => {
      const [expected, source] = [grid(h, 3), grid(7, 3, 1000)];
      const count = random.below(Math.min(h, 7) + 1);
      const [to, from] = [randomRange(random, h, count), randomRange(random, 7, count)];
      const x = upload(expected, split, comm);
      programs.copyRange(x, upload(source, 0, comm), to.bounds, from.bounds);
      to.rows.forEach((row, at) => [1, 2].forEach((j) => (expected[row][j] += source[from.rows[at]][j - 1])));
      return outcome(`[${to.bounds}] from [${from.bounds}]: ${what}`, x, expected);
    });
  return forEachLayout([0, 1, null], [2, 11], cases);
}

const overlaps = () =>
  forEachLayout([0, 1], [1, 3, 10], (h, split, comm, what) => {
    const u = upload(grid(h, 5), split, comm);
    programs.shiftAndReverse(u);
    const shifted = [grid(h, 5)[0], ...grid(h, 5).slice(0, -1)];
    const expected = shifted.map((row, i) =>
      row.map((value, j) => (i % 3 === 0 ? -1 : j % 2 ? value : shifted[h - 1 - i][j])),
    );
    return outcome(what, u, expected);
  });

/** The factor has small whole numbers, so every step is exact. */
const elementByElement = () =>
  forEachLayout([0], [3, 6], (n, split, comm, what) => {
    const factor = grid(n, n).map((row, i) => row.map((value, j) => (j > i ? 0 : 1 + (value % 3))));
    const product = factor.map((a) => factor.map((b) => a.reduce((sum, value, k) => sum + value * b[k], 0)));
    const a = upload(product, split, comm);
    programs.cholesky(a);
    return outcome(
      what,
      a,
      product.map((row, i) => row.map((value, j) => (j > i ? value : factor[i][j]))),
    );
  });

/** The loss is quadratic, so a central difference is its exact derivative. */
const gradients = () =>
  forEachLayout([0], [2, 5], (h, split, comm, what) => {
    const start = grid(h, 2).map((row) => row.map((value) => 1 + (value % 3)));
    const weights = grid(h, 2);
    const lossAfterAdding = (nudge, row, column) => {
      const u = structuredClone(start);
      u[row][column] += nudge;
      for (let i = 1; i < h; i++) {
        for (let k = 1; k < h; k++) u[k][0] = u[k - 1][1] * u[k][1];
        u[i] = u[i].map((value, j) => value + u[i - 1][j]);
      }
      return u.flat().reduce((total, value, at) => total + value * weights.flat()[at], 0);
    };
    const expected = start.map((row, i) =>
      row.map((_, j) => (lossAfterAdding(1, i, j) - lossAfterAdding(-1, i, j)) / 2),
    );
    return outcome(what, programs.gradientOfSweeps(upload(start, split, comm), upload(weights, split, comm)), expected);
  });

function indices() {
  const random = seeded(2);
  return forEachLayout([0, 1], [3, 6], (n, split, comm, what) => {
    const [x, y] = [grid(n, n), grid(n, n, 5000)];
    const [rows, columns] = [0, 1].map(() => Array.from({ length: 7 }, () => random.below(2 * n) - n));
    const ids = [rows, columns].map((list) => t.tensor(list, { dtype: "int32", split: split === 0 ? 0 : null, comm }));
    const found = programs.byIndices(upload(x, split, comm), upload(y, 0, comm), ...ids);
    const [whole, points, across, inRow] = [0, 1, 2, 3].map(() => structuredClone(x));
    rows.forEach((_, at) => {
      const [r, c] = [(rows[at] + n) % n, (columns[at] + n) % n];
      whole[r] = y[r].map((value, j) => value + x[c][j]);
      points[r][c] = x[r][c] + y[c][r];
      for (let i = 1; i < n; i++) across[i][c] = y[i - 1][r];
      inRow[n - 2][c] = y[r][1];
    });
    return Object.entries({ whole, points, across, inRow }).map(([name, rows]) =>
      outcome(`${name}: ${what}`, found[name], rows),
    );
  });
}

const masks = () =>
  forEachLayout([0, 1], [2, 7], (h, split, comm, what) => {
    const [x, y] = [grid(h, 3, 5000), grid(h, 3)];
    const found = programs.byMasks(upload(x, split, comm), upload(y, 0, comm));
    const picked = y.flat().filter((value) => value % 3 === 0);
    const under = (replacement) =>
      x.map((row, i) => row.map((value, j) => (y[i][j] % 3 === 0 ? replacement() : value)));
    const expected = {
      filled: under(() => -1),
      moved: under(() => picked.pop()),
      rows: x.map((row, i) => (y[i][0] % 2 === 0 ? y[i] : row)),
    };
    return Object.entries(expected).map(([name, rows]) => outcome(`${name}: ${what}`, found[name], rows));
  });

const families = { stencils, ranges, overlaps, elementByElement, gradients, indices, masks };

export const outcomes = () =>
  Object.fromEntries(process.env.FAMILIES.split(",").map((name) => [name, families[name]()]));

/** What each program sends of a matrix of 40 × 20, and one element that it leaves or gives. */
export function traffic() {
  const sent = (run, [i, j] = [0, 0]) => {
    const u = upload(grid(40, 20), 0);
    const { storage } = u;
    const before = t.world.stats();
    const result = run(u) ?? u;
    const after = t.world.stats();
    return {
      bytes: after.bytesSent - before.bytesSent,
      collectives: after.collectives - before.collectives,
      keepsStorage: u.storage === storage,
      element: result.dataSync()[i * 20 + j],
    };
  };
  const row = upload(grid(1, 20, 7)[0], 0);
  const replica = upload(grid(40, 20), null);
  const points = [
    [39, 25, 0, 15],
    [2, 3, 4, 5],
  ].map((ids) => t.tensor(ids, { dtype: "int32", split: 0 }));
  return {
    relax: sent(programs.relax),
    relaxStored: sent((u) => programs.relaxStored(u, 1)),
    mirrorEdges: sent(programs.mirrorEdges),
    nearRow: sent((u) => programs.copyRow(u, 12, 17), [12, 0]),
    farRow: sent((u) => programs.copyRow(u, 35, 12), [35, 0]),
    copyElement: sent((u) => programs.copyElement(u, 25, 3)),
    element: sent((u) => programs.element(u, -1, 4)),
    corners: sent(programs.corners),
    setRow: sent((u) => programs.setRow(u, 15, row), [15, 19]),
    setRowOfReplica: sent((u) => (programs.setRowOfReplica(replica, u), replica), [1, 0]),
    takePoints: sent((u) => programs.takePoints(u, ...points)),
    setPoints: sent((u) => programs.setPoints(u, ...points), [25, 3]),
  };
}

export function outOfRange() {
  const u = upload(grid(6, 2), 0);
  const reasons = [
    () => programs.copyRow(u, 6, 0),
    () => programs.copyRow(u, 0, -7),
    () => programs.copyElement(u, 5, 2),
    () => programs.shiftRowsUpTo(u, 6),
    () => programs.setRows(u, t.tensor([0, 1, 2, 6], { dtype: "int32", split: 0 })),
  ].map((run) => {
    try {
      return run();
    } catch (error) {
      return error.reason;
    }
  });
  return { reasons, lastRow: u.toArraySync()[5] };
}
