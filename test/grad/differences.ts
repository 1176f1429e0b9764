// Central differences in float64: the oracle for every derivative.
import * as t from "tensorc";
import { randomProgram, seeded } from "../programs/generate.js";

const STEP = 1e-6;
/** Over one step a smooth function bends far less than this. Beyond it, the step has crossed a jump, as of `fmod`. */
const JUMP = 1e-6;
const SHORT_STEP = STEP / 16;

export function noise(shape, seed, options = {}) {
  const random = seeded(seed);
  const length = shape.reduce((a, b) => a * b, 1);
  return t.tensor(
    Float64Array.from({ length }, () => 2 * random.next() - 1),
    { shape: [...shape], ...options },
  );
}

/** One number in which every element counts, each with another weight. */
export function weighed(x) {
  const weights = t.sin(t.add(t.arange(x.size, { dtype: "float64" }), 1));
  return t.sum(t.mul(t.sin(t.mul(t.astype(t.reshape(x, [x.size]), "float64"), 0.3)), weights));
}

const moved = (x, direction, by) => {
  const along = direction.dataSync();
  return t.tensor(
    x.dataSync().map((element, at) => element + by * along[at]),
    { shape: [...x.shape], split: x.split },
  );
};

/** For each input, how far `grad` is from central differences along a random direction, relative to their size. */
export function errorsOf(fn, inputs) {
  const loss = t.jit(fn);
  const [value, gradients] = t.valueAndGrad(fn)(inputs);
  if (!(Math.abs(value.itemSync() - loss(inputs).itemSync()) < 1e-9)) throw new Error("the value differs");
  return inputs.map((x, at) => {
    const { shape, dtype, split } = gradients[at];
    if (`${shape} ${dtype} ${split}` !== `${x.shape} ${x.dtype} ${x.split}`) throw new Error("the type differs");
    const direction = noise(x.shape, 77 + at);
    const around = (step) => [step, -step].map((by) => loss(inputs.with(at, moved(x, direction, by))).itemSync());
    let [step, up, down] = [STEP, ...around(STEP)];
    if (Math.abs(up + down - 2 * value.itemSync()) > JUMP) [step, up, down] = [SHORT_STEP, ...around(SHORT_STEP)];
    const along = direction.dataSync();
    const found = gradients[at].dataSync().reduce((sum, slope, i) => sum + slope * along[i], 0);
    const expected = (up - down) / (2 * step);
    return Math.abs(found - expected) / (1 + Math.abs(expected));
  });
}

export const TOLERANCE = 1e-6;
export const agrees = (errors) => errors.every((error) => error < TOLERANCE);

/** A random program as a function with one number for its result, and inputs that lie on no kink. */
export function randomLoss(seed, options = {}) {
  const sizes = [1, 2, 3, 3, 5, 7, 17];
  const { title, inputs, run } = randomProgram(seed, { dtypes: ["float64"], elements: 300, sizes, ...options });
  return {
    title,
    inputs: inputs().map((x, at) => noise(x.shape, 4 * seed + at, { split: x.split })),
    loss: (given) =>
      run(...given)
        .map(weighed)
        .reduce((a, b) => t.add(a, b)),
  };
}

/** A function of the gradient, whose own gradient is a second derivative. */
export const ofGradient = (fn) => (inputs) =>
  t
    .grad(fn)(inputs)
    .map((gradient) => t.sum(t.mul(gradient, t.cos(t.mul(t.onesLike(gradient), 0.5)))))
    .reduce((a, b) => t.add(a, b));
