/**
 * Shares out lines of elements, each of which is to be folded or scanned. A line is cut into chunks, and each chunk
 * goes to a team of threads within one workgroup. Few long lines get many chunks and large teams; many short ones, a
 * thread each.
 */
import { type Expr, ONE, type Variable, ZERO, int, load, variable } from "../../ir/expr.js";
import {
  THREADS,
  add,
  ceildiv,
  clamp,
  floordiv,
  less,
  lessEqual,
  maximum,
  minimum,
  mul,
  quot,
  rem,
  sub,
} from "../../ir/ops/index.js";
import type { Memory } from "../../ir/kernel.js";
import { called } from "../draft.js";
import { GROUP_THREADS, type Gpu } from "./machine.js";
import { type Thread, divide, powerOfTwoFor } from "./workgroup.js";

/** A thread takes at least so many elements, to repay its part in combining the team's results. */
const LEAST_SHARE = 32;
/** Gives a real GPU a warp for each contiguous line, and a software adapter, which gains nothing by that, one thread. */
const THREADS_PER_LANE = 2048;

export interface Teams {
  readonly lines: Expr;
  /** The threads of a team: a power of two. */
  readonly size: Expr;
  readonly chunks: Expr;
  /** A line is contiguous in memory, so a team's threads are neighbours. Otherwise neighbours take neighbouring lines. */
  readonly isContiguous: boolean;
}

export function teamsFor(lines: Expr, length: Expr, isContiguous: boolean, mayCut = true): Teams {
  const useful = maximum(floordiv(length, LEAST_SHARE), 1);
  const wanted = minimum(ceildiv(THREADS, maximum(lines, 1)), useful);
  // Along lines, a team is as wide as coalescing needs. Across them, it has only the threads that the lines leave over.
  const size = isContiguous
    ? powerOfTwoFor(maximum(wanted, minimum(floordiv(THREADS, THREADS_PER_LANE), useful)))
    : minimum(powerOfTwoFor(wanted), floordiv(int(GROUP_THREADS), powerOfTwoFor(mayCut ? lines : minimum(lines, 16))));
  const chunks = mayCut ? called("chunks", clamp(floordiv(wanted, size), 1, 4 * GROUP_THREADS)) : ONE;
  return { lines, size: called("teamSize", size), chunks, isContiguous };
}

const teamsInGroup = ({ size }: Teams): Expr => called("teams", floordiv(int(GROUP_THREADS), size));
export const groupsFor = (teams: Teams): Expr => mul(ceildiv(teams.lines, teamsInGroup(teams)), teams.chunks);

/** One thread's place. Past the last line it repeats that one, so that it can come to every barrier. */
export class Member {
  readonly line: Expr;
  readonly hasLine: Expr;
  readonly chunk: Expr;
  /** Its number within the team. */
  readonly place: Expr;
  readonly #slots = new Map<string, Memory>();

  constructor(
    private readonly gpu: Gpu,
    private readonly self: Thread,
    private readonly teams: Teams,
  ) {
    const { code, group, thread } = self;
    const perGroup = teamsInGroup(teams);
    const [block, chunk] = divide(code, ["block", "chunk"], group, teams.chunks);
    const [team, place] = teams.isContiguous
      ? divide(code, ["team", "place"], thread, teams.size)
      : divide(code, ["place", "team"], thread, perGroup).reverse();
    const line = add(mul(block, perGroup), team);
    this.hasLine = code.let("hasLine", less(line, teams.lines));
    this.line = code.let("line", minimum(line, add(teams.lines, -1)));
    this.chunk = chunk;
    this.place = place;
  }

  /**
   * Combines the team's states in halving steps. Its first member is left with the whole.
   * As with every method here, all threads of the workgroup must come to it together.
   */
  fold(state: readonly Variable[], merge: (own: readonly Expr[], other: readonly Expr[]) => readonly Expr[]): void {
    const { code } = this.self;
    const { size, isContiguous } = this.teams;
    const warp = isContiguous ? this.gpu.warp : 1;
    const take = (distance: Expr, other: readonly Expr[]): void =>
      code.if(less(this.place, distance), () => code.assign(state, merge(state, other)));
    const [distance] = code.mutable("distance", [called("halfTeam", floordiv(size, 2))]);
    const body = code.nested(() => {
      take(distance, this.valuesOf(add(this.place, distance), state));
      code.assign([distance], [quot(distance, 2)]);
    });
    code.add({ kind: "while", test: [], condition: lessEqual(warp, distance), body });
    for (let lanes = warp >> 1; lanes >= 1; lanes >>= 1) {
      code.if(less(lanes, size), () => {
        const variables = state.map(({ type }) => variable("other", type));
        code.add({ kind: "shuffle", variables, values: state, distance: lanes });
        take(int(lanes), variables);
      });
    }
  }

  /** Leaves each member with the combination of its own value and those of the members before it. */
  scan(value: Variable, combine: (earlier: Expr, own: Expr) => Expr): void {
    const { code } = this.self;
    const { size, isContiguous } = this.teams;
    const warp = isContiguous ? this.gpu.warp : 1;
    const lane = warp === 1 ? ZERO : code.let("lane", rem(this.place, warp));
    const take = (has: Expr, earlier: Expr): void =>
      code.if(has, () => code.assign([value], [combine(earlier, value)]));
    for (let lanes = 1; lanes < warp; lanes *= 2) {
      const earlier = variable("earlier", value.type);
      code.add({ kind: "shuffle", variables: [earlier], values: [value], distance: -lanes });
      take(lessEqual(lanes, lane), earlier);
    }
    // From here on a member takes in the last member of an earlier warp.
    const [distance] = code.mutable("distance", [int(warp)]);
    const body = code.nested(() => {
      const source = sub(add(sub(this.place, lane), warp - 1), distance);
      take(lessEqual(distance, this.place), this.valuesOf(source, [value])[0]);
      code.assign([distance], [mul(distance, 2)]);
    });
    code.add({ kind: "while", test: [], condition: less(distance, size), body });
  }

  /** What the member at `place` has for these values, by way of shared memory. Without such a member, it is undefined. */
  valuesOf(place: Expr, values: readonly Expr[]): Variable[] {
    const { code, thread, share } = this.self;
    const slots = values.map(({ type }, at) => {
      const key = `${at} ${type}`;
      if (!this.#slots.has(key)) this.#slots.set(key, share("slots", type, GROUP_THREADS));
      return this.#slots.get(key) as Memory;
    });
    values.forEach((value, at) => code.store(slots[at], thread, value));
    code.add({ kind: "barrier" });
    const spacing = this.teams.isContiguous ? ONE : teamsInGroup(this.teams);
    const source = clamp(add(thread, mul(sub(place, this.place), spacing)), 0, GROUP_THREADS - 1);
    const others = code.letAll(
      "other",
      slots.map((slot) => load(slot, source)),
    );
    code.add({ kind: "barrier" });
    return others;
  }
}
