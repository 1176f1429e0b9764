/** The ways to fold many elements into one. Each is associative, so a fold may be cut into parts at will. */
import { type ScalarType, integerRange, isInexact } from "./dtype.js";
import { type Expr, cast, constant, int } from "./expr.js";
import {
  add,
  and,
  equal,
  isnan,
  less,
  lessEqual,
  maximum,
  minimum,
  mul,
  multiplyAdd,
  not,
  or,
  select,
} from "./ops/index.js";
import { type ScalarOp, isOp } from "./scalar-op.js";

/** A combiner whose state is its result. Scans, scatters and collectives take only these. */
export type PlainCombiner = "sum" | "prod" | "min" | "max";
export type Combiner = PlainCombiner | "argmin" | "argmax";

type State = readonly Expr[];

interface CombinerRow {
  /** The state of a fold over nothing. */
  readonly identity: (type: ScalarType) => State;
  /** Takes in one more term. Ordinals rise from call to call. */
  readonly step: (state: State, term: Expr, ordinal: Expr) => State;
  readonly merge: (a: State, b: State) => State;
  readonly result: (state: State) => Expr;
}

const greatest = (type: ScalarType): Expr => constant(isInexact(type) ? Infinity : integerRange(type)[1], type);
const least = (type: ScalarType): Expr => constant(isInexact(type) ? -Infinity : integerRange(type)[0], type);

function plain(op: ScalarOp, identity: (type: ScalarType) => Expr): CombinerRow {
  return {
    identity: (type) => [identity(type)],
    step: ([total], term) => [op(total, term)],
    merge: ([a], [b]) => [op(a, b)],
    result: ([total]) => total,
  };
}

/** The state is the best term so far and its ordinal. A NaN beats any number, and the first of equals wins. */
function locating(holdsOff: (a: Expr, b: Expr) => Expr, worst: (type: ScalarType) => Expr): CombinerRow {
  const beats = (a: Expr, b: Expr): Expr => and(not(holdsOff(b, a)), not(isnan(b)));
  const choose = (wins: Expr, a: State, b: State): State => a.map((part, i) => select(wins, part, b[i]));
  return {
    // If nothing beats the worst value then all terms equal it, and ordinal 0 is right.
    identity: (type) => [worst(type), int(0)],
    step: (state, term, ordinal) => choose(beats(term, state[0]), [term, ordinal], state),
    merge: (a, b) => {
      const ties = or(equal(a[0], b[0]), and(isnan(a[0]), isnan(b[0])));
      return choose(select(ties, less(b[1], a[1]), beats(b[0], a[0])), b, a);
    },
    result: ([, ordinal]) => cast(ordinal, "int64"),
  };
}

export const combiners: Readonly<Record<Combiner, CombinerRow>> = {
  sum: {
    ...plain(add, (type) => constant(0, type)),
    step: ([total], term) => [isOp(term, mul) ? multiplyAdd(term.args[0], term.args[1], total) : add(total, term)],
  },
  prod: plain(mul, (type) => constant(1, type)),
  min: plain(minimum, greatest),
  max: plain(maximum, least),
  argmin: locating((best, term) => lessEqual(best, term), greatest),
  argmax: locating((best, term) => lessEqual(term, best), least),
};

/** The plain combiner that finds the term which `argmin` or `argmax` locates. */
export const extremeOf = (combiner: Combiner): PlainCombiner => combiner.replace("arg", "") as PlainCombiner;

export const isPlain = (combiner: Combiner): combiner is PlainCombiner => !combiner.startsWith("arg");
export const identityOf = (combiner: PlainCombiner, type: ScalarType): Expr => combiners[combiner].identity(type)[0];
export const combine = (combiner: PlainCombiner, a: Expr, b: Expr): Expr => combiners[combiner].merge([a], [b])[0];
