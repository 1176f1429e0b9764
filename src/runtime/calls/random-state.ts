/** The state of the global random generator. Compiled code advances it through the effect "random.draw". */
import { TensorcError } from "../../ir/error.js";
import { describe } from "../arrays/format.js";
import { inOrder, isQueueBusy } from "../devices/queue.js";
import { world } from "../ranks/world.js";
import { effects } from "./host.js";

/** The generator's name, its seed, and how many draws it has made. The two zeros are there to match NumPy's form. */
export type RandomState = readonly [name: "Threefry", seed: bigint, counter: bigint, hasGauss: 0, cachedGaussian: 0];

/** 2⁶⁴ over the golden ratio. It is odd, so its multiples do not repeat. */
const SEED_STEP = 0x9e3779b97f4a7c15n;

let lastFreshSeed = world.group?.entropy ?? crypto.getRandomValues(new BigUint64Array(1))[0];

/** Nobody can foresee it, yet all ranks get the same without a message. */
const freshSeed = (): bigint => (lastFreshSeed = BigInt.asUintN(64, lastFreshSeed + SEED_STEP));

interface Stream {
  readonly seed: bigint;
  counter: bigint;
}

/** The one that was last seeded, and the one that running code draws from. They differ while older calls are queued. */
let latest: Stream = { seed: freshSeed(), counter: 0n };
let running = latest;

function replaceBy(stream: Stream): void {
  latest = stream;
  inOrder(() => (running = stream));
}

/** The seed and the number of this draw. A draw of any size counts as one, so ranks with unequal parts stay in step. */
export function nextDraw(stream = latest): [seed: bigint, counter: bigint] {
  const { seed, counter } = stream;
  stream.counter = BigInt.asUintN(64, counter + 1n);
  return [seed, counter];
}

effects.set("random.draw", () => nextDraw(running));

function sixtyFourBits(value: unknown, what: string): bigint {
  const whole = typeof value === "bigint" || Number.isInteger(value) ? BigInt(value as number) : undefined;
  if (whole !== undefined && whole >= -(2n ** 63n) && whole < 2n ** 64n) return BigInt.asUintN(64, whole);
  throw new TensorcError(`${what} must be a whole number that fits in 64 bits, but it is ${describe(value)}`);
}

/** Starts the generator anew: from `value`, or else from a fresh seed on which all ranks agree. */
export function seed(value?: number | bigint | null): void {
  replaceBy({
    seed: value === undefined || value === null ? freshSeed() : sixtyFourBits(value, "a seed"),
    counter: 0n,
  });
}

export function getState(): RandomState {
  if (!isQueueBusy()) return ["Threefry", latest.seed, latest.counter, 0, 0];
  const reason = "the generator's state is not known while calls that may draw are waiting for the GPU";
  throw new TensorcError(reason, undefined, "Await ready() on the last result first.");
}

export function setState(given: readonly [string, number | bigint, number | bigint, number?, number?]): void {
  if (!Array.isArray(given) || (given.length !== 3 && given.length !== 5)) {
    throw new TensorcError(
      `setState takes an array of 3 or 5 items, as from getState, but was given ${describe(given)}`,
    );
  }
  const [name, key, counter] = given;
  if (name !== "Threefry") throw new TensorcError(`the generator must be "Threefry", but it is ${describe(name)}`);
  if (counter < 0) throw new TensorcError(`the counter cannot be negative, but it is ${counter}`);
  replaceBy({ seed: sixtyFourBits(key, "the seed"), counter: sixtyFourBits(counter, "the counter") });
}

/** What a program that has only bundles needs, to seed their draws. */
export const random = { seed, getState, setState };
