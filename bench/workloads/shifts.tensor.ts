// Programs that read their neighbours by roll, pad and concat.
import { type Int, type Tensor, abs, astype, concat, equal, max, pad, roll, slice, stack, sum } from "tensorc";

const nextGeneration = (alive: Tensor, neighbours: Tensor) =>
  astype(equal(neighbours, 3) | (equal(alive, 1) & equal(neighbours, 2)), "uint8");

const AROUND = [-1, 0, 1].flatMap((down) => [-1, 0, 1].map((right) => [down, right]));

export function life(start: Tensor, steps: Int) {
  let alive = start;
  for (let step = 0; step < steps; step++) {
    const moved = AROUND.filter(([down, right]) => down !== 0 || right !== 0).map((shift) =>
      roll(alive, shift, { axis: [0, 1] }),
    );
    alive = nextGeneration(
      alive,
      moved.reduce((total, one) => total + one),
    );
  }
  return alive;
}

export function lifeByRows(start: Tensor, steps: Int) {
  let alive = start;
  for (let step = 0; step < steps; step++) {
    const column = alive + roll(alive, 1, { axis: 0 }) + roll(alive, -1, { axis: 0 });
    alive = nextGeneration(alive, column + roll(column, 1, { axis: 1 }) + roll(column, -1, { axis: 1 }) - alive);
  }
  return alive;
}

export function laplacian(u: Tensor) {
  const vertical = roll(u, 1, { axis: 0 }) + roll(u, -1, { axis: 0 });
  return vertical + roll(u, 1, { axis: 1 }) + roll(u, -1, { axis: 1 }) - 4 * u;
}

export const residual = (u: Tensor) => max(abs(laplacian(u)));

export const correlation = (x: Tensor, lag: Int) => sum(x * roll(x, lag, { axis: 1 }), { axis: 0 });

export function blur(image: Tensor) {
  const [height, width] = image.shape;
  const padded = pad(image, 1);
  const windows = AROUND.map(([down, right]) =>
    slice(padded, [1 + down, height + 1 + down], [1 + right, width + 1 + right]),
  );
  return windows.reduce((total, window) => total + window) / 9;
}

export const differences = (x: Tensor) =>
  concat([slice(x, null, [1, null]), slice(x, null, [-1, null])], { axis: 1 }) - x;

export const moveImage = (image: Tensor, down: Int, right: Int) => roll(image, [down, right], { axis: [0, 1] });

/** A lattice-Boltzmann step's streaming: each of nine populations moves one cell in its own direction. */
export const stream = (f: Tensor) => stack(AROUND.map((shift, at) => roll(slice(f, at), shift, { axis: [0, 1] })));

export const streamInterleaved = (f: Tensor) =>
  stack(
    AROUND.map((shift, at) => roll(slice(f, null, null, at), shift, { axis: [0, 1] })),
    { axis: 2 },
  );
