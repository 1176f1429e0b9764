/**
 * JavaScript's whole numbers are doubles: past 2⁵³ they round, where a kernel's would be exact and then wrap. So those
 * that a loop may make so large become fractions here, and mean the same wherever the loop runs. The other way round,
 * a counter's limit that is a fraction becomes a whole number, so that the turns can be counted.
 */
import { inductionsOf, isInvariant, localsOf } from "../../analysis/induction.js";
import { bitsOf, isInexact } from "../../dtype.js";
import { type Expr, type Term, type Variable, cast, constant, constantOf, hostVariable, read } from "../../expr.js";
import {
  type Block,
  type Definition,
  type Graph,
  type Loop,
  type Node,
  type Operand,
  isValue,
  newValue,
} from "../../graph.js";
import * as op from "../../ops/index.js";
import { named, termsOf } from "../../polynomial.js";
import { mapNode } from "../../rewrite.js";
import { isOp } from "../../scalar-op.js";
import { type Rewrite, rewriter, variablesIn, withArgs } from "../../traverse.js";
import { blocksOf, ordinaryNodes } from "../../uses.js";

const SAFE_BITS = 53;
/** The bits to expect of a counter or an element, and of a size or an argument. */
const VARYING_BITS = 26;
const FIXED_BITS = 13;

const isRemainder = (expr: Expr): boolean => isOp(expr, op.remainder) || isOp(expr, op.fmod);

export class Magnitudes {
  /** The whole numbers that may pass the limit. */
  readonly large = new Set<Expr>();
  /** All that changes from turn to turn. */
  readonly #varying = new Set<Definition>();
  /** The state that is no counter. */
  readonly #carried = new Set<Expr>();
  /** What each variable may be set to. */
  readonly #sources = new Map<Expr, readonly Expr[]>();

  constructor(
    nodes: readonly Node[],
    private readonly limitBits = SAFE_BITS,
  ) {
    const loops = nodes.filter((node) => node.kind === "loop");
    for (const node of nodes) this.#note(node);
    for (const loop of loops) {
      loop.state.forEach((carried, at) => {
        if (this.#carried.has(carried as Expr) && this.#growthOf(loop.body.results[at] as Expr) > 1) {
          this.large.add(carried as Expr);
        }
      });
    }
    for (let known = -1; known < this.large.size;) {
      known = this.large.size;
      for (const [target, sources] of this.#sources) if (sources.some(this.isLarge())) this.large.add(target);
    }
  }

  #note(node: Node): void {
    const set = (targets: readonly Definition[], ...sources: (readonly Operand[])[]): void =>
      targets.forEach((target, at) => {
        if (!isValue(target) && target.type === "index")
          this.#sources.set(
            target,
            sources.map((list) => list[at] as Expr),
          );
      });
    if (node.kind === "if") set(node.outputs, node.branches[0].results, node.branches[1].results);
    if (node.kind !== "loop") return;
    set(node.state, node.initial, node.body.results);
    set(node.outputs, node.state);
    for (const local of localsOf(node)) this.#varying.add(local);
    const counters = inductionsOf(node).map(({ variable }) => variable);
    for (const carried of node.state) {
      if (!isValue(carried) && carried.type === "index" && !counters.includes(carried)) this.#carried.add(carried);
    }
  }

  /** By what factor it may exceed the carried numbers that it is made of. */
  #growthOf(root: Expr): number {
    const known = new Map<Expr, number>();
    const growth = (expr: Expr): number => {
      if (!known.has(expr)) known.set(expr, derive(expr));
      return known.get(expr) as number;
    };
    const ofTerm = ({ coefficient, factors }: Term): number => {
      const most = Math.max(0, ...factors.map(growth));
      return most * Math.abs(coefficient) * (factors.length > 1 ? Infinity : 1) || 0;
    };
    const derive = (expr: Expr): number => {
      if (this.#carried.has(expr)) return 1;
      if (expr.kind === "polynomial") return expr.terms.reduce((total, term) => total + ofTerm(term), 0);
      if (expr.type !== "index" || expr.kind === "cast" || isRemainder(expr)) return 0;
      if (isOp(expr, op.floordiv)) return growth(expr.args[0]) / Math.abs(constantOf(expr.args[1]) || 1);
      const parts = expr.kind === "variable" ? (this.#sources.get(expr) ?? []) : expr.args;
      known.set(expr, 0);
      const most = Math.max(0, ...parts.map(growth));
      return isOp(expr, op.pow) && most > 0 ? Infinity : most;
    };
    return growth(root);
  }

  /** A test of whether an expression may pass the limit. It remembers its answers. */
  isLarge(): (expr: Expr) => boolean {
    const known = new Map<Expr, boolean>();
    const varies = (expr: Expr): boolean => [...variablesIn(expr)].some((used) => this.#varying.has(used));
    const overflows = ({ coefficient, factors }: Term): boolean =>
      factors.some(varies) &&
      factors.reduce(
        (bits, factor) => bits + (varies(factor) ? VARYING_BITS : FIXED_BITS),
        Math.log2(Math.abs(coefficient)),
      ) > this.limitBits;
    const derive = (expr: Expr): boolean => {
      if (expr.type !== "index" || !expr.onHost || expr.kind === "cast") return false;
      if (expr.kind === "polynomial" && expr.terms.some(overflows)) return true;
      if (
        isOp(expr, op.pow) &&
        overflows({ coefficient: 1, factors: new Array<Expr>(constantOf(expr.args[1]) ?? 3).fill(expr.args[0]) })
      )
        return true;
      return this.large.has(expr) || (isRemainder(expr) ? isLarge(expr.args[1]) : expr.args.some(isLarge));
    };
    const isLarge = (expr: Expr): boolean => {
      if (!known.has(expr)) known.set(expr, derive(expr));
      return known.get(expr) as boolean;
    };
    return isLarge;
  }
}

const SAFE = 2 ** SAFE_BITS;
const toIndex = (fraction: Expr): Expr => cast(op.clamp(fraction, -SAFE, SAFE), "index");

export function widenWholeNumbers(graph: Graph): Graph {
  const magnitudes = new Magnitudes(ordinaryNodes(graph.body));
  const isLarge = magnitudes.isLarge();
  const twins = new Map(
    [...magnitudes.large].map((whole) => [whole, hostVariable((whole as Variable).name, "float64")]),
  );

  const asFraction: Rewrite = rewriter((expr, recur) => {
    if (expr.type !== "index") return narrow(expr);
    if (!isLarge(expr)) return cast(narrow(expr), "float64");
    if (expr.kind !== "polynomial") return isOp(expr, named) ? recur(expr.args[0]) : twins.get(expr);
    const product = ({ coefficient, factors }: Term): Expr =>
      factors.toReversed().reduce((total, factor) => op.mul(total, recur(factor)), constant(coefficient, "float64"));
    return expr.terms.map(product).reduce((a, b) => op.add(a, b));
  });

  /** One large term among small ones stays a term, so that subscripts keep their strides. */
  const narrowSum = (expr: Expr): Expr => {
    const large = termsOf(expr).filter(
      ({ coefficient, factors }) =>
        factors.length > 0 && isLarge(factors.reduce((a, b) => op.mul(a, b), constant(coefficient, "index"))),
    );
    const isPlain = large.length === 1 && Math.abs(large[0].coefficient) === 1 && large[0].factors.length === 1;
    return isPlain && expr.kind === "polynomial" ? withArgs(expr, expr.args.map(narrow)) : toIndex(asFraction(expr));
  };

  const narrow: Rewrite = rewriter((expr, recur) => {
    if (expr.kind === "read") return read(tensor(expr.source), expr.args.map(recur));
    if (isLarge(expr)) return narrowSum(expr);
    if (!expr.onHost || !expr.args.some(isLarge)) return undefined;
    if (isRemainder(expr)) return toIndex(withArgs(expr, expr.args.map(asFraction)));
    if (expr.kind === "op") return expr.op(narrow(op.sub(expr.args[0], expr.args[1])), 0);
    if (expr.kind !== "cast") return undefined;
    const value = asFraction(expr.args[0]);
    if (isInexact(expr.type) || expr.type === "bool" || bitsOf(expr.type) > 32) return cast(value, expr.type);
    return cast(cast(op.fmod(value, 2 ** 32), "index"), expr.type);
  });

  const tensors = new Map<Operand, Operand>();
  const tensor = <V extends Operand>(value: V): V => (tensors.get(value) ?? value) as V;
  const define = <D extends Definition>(defined: D): D => {
    if (!isValue(defined)) return (twins.get(defined) ?? defined) as D;
    const shape = defined.shape.map(narrow);
    if (shape.some((size, axis) => size !== defined.shape[axis])) {
      tensors.set(defined, newValue({ ...defined, shape, limit: undefined }));
    }
    return tensor(defined);
  };
  const handOver = (operands: readonly Operand[], isWide: (at: number) => boolean): Operand[] =>
    operands.map((operand, at) =>
      isValue(operand) ? tensor(operand) : isWide(at) ? asFraction(operand) : narrow(operand),
    );
  const block = (given: Block, isWide: (at: number) => boolean): Block => ({
    nodes: given.nodes.map(visit),
    results: handOver(given.results, isWide),
  });
  const visit = (node: Node): Node => {
    const isWide = (at: number): boolean => twins.has(node.outputs[at] as Expr);
    const mapped = mapNode(node, {
      expr: narrow,
      input: tensor,
      output: define,
      block: (inner) => block(inner, isWide),
    });
    if (blocksOf(node).length === 0) return mapped;
    const retyped = (list: readonly Definition[]): Definition[] =>
      list.map((one) => (isValue(one) ? one : define(one)));
    if (mapped.kind === "if") return { ...mapped, outputs: retyped(mapped.outputs) };
    const loop = mapped as Loop;
    const initial = handOver((node as Loop).initial, isWide);
    return withWholeLimit({ ...loop, initial, state: retyped(loop.state), outputs: retyped(loop.outputs) });
  };
  return {
    ...graph,
    body: block(graph.body, (at) => !isValue(graph.body.results[at]) && isLarge(graph.body.results[at])),
  };
}

/** `i < x` is `i < ceil(x)`, and so on. No counter is below or above NaN. */
function withWholeLimit(loop: Loop): Loop {
  const { condition } = loop;
  if (!isOp(condition, op.less) && !isOp(condition, op.lessEqual)) return loop;
  const side = condition.args.findIndex(({ kind, args }) => kind === "cast" && args[0].type === "index");
  const limit = condition.args[1 - side];
  if (side < 0 || limit.type !== "float64" || !isInvariant(loop, limit)) return loop;
  const rounded = (isOp(condition, op.less) === (side === 0) ? op.ceil : op.floor)(limit);
  const whole = toIndex(op.select(op.isnan(limit), side === 0 ? -SAFE : SAFE, rounded));
  return { ...loop, condition: withArgs(condition, [whole, whole].with(side, condition.args[side].args[0])) };
}
