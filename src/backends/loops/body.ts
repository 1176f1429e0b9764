/**
 * Writes the nodes of a loop as one worker's statements. Host numbers and tensors without axes are variables, other
 * tensors have buffers, and branches and inner loops stay what they are.
 */
import { atTurn, inductionsOf, tripCountOf, turnsOf } from "../../ir/analysis/induction.js";
import { baseOf, isAligned } from "../../ir/analysis/updates.js";
import type { ScalarType } from "../../ir/dtype.js";
import { type Expr, type Variable, ZERO, constant, read } from "../../ir/expr.js";
import {
  type Block,
  type Check,
  type Compute,
  type Definition,
  type If,
  type Loop,
  type Node,
  type Operand,
  type Reshape,
  type Scatter,
  type Value,
  type Work,
  isValue,
} from "../../ir/graph.js";
import { allOf, when, within } from "../../ir/ops/index.js";
import { mapNode } from "../../ir/rewrite.js";
import { readsIn } from "../../ir/traverse.js";
import { definitionsIn, expressionsOf, freeIn, inputsOf } from "../../ir/uses.js";
import type { Builder } from "../builder.js";
import type { Draft } from "../draft.js";
import { type Nest, coalesce, lowerReads, nestOf } from "../nest.js";
import { isAlongLast, scanNest } from "../scan-nest.js";
import { overTarget, updatesOf } from "../scatter-nests.js";
import type { Buffer, Buffers, Liveness, Move } from "./buffers.js";
import { forwardingsIn } from "./forwarding.js";
import { Registers } from "./registers.js";
import type { LoopTarget } from "./target.js";

export const hasAxes = (operand: Operand): operand is Value => isValue(operand) && operand.shape.length > 0;

/** Where a part of a loop's state, or an output of a branch, is kept. */
export type Home = Variable | Buffer;

const typeOf = (defined: Definition): ScalarType => (isValue(defined) ? defined.dtype : defined.type);
const isBuffer = (home: Home): home is Buffer => "memory" in home;

export class BodyWriter {
  readonly #code: Builder;
  readonly #registers: Registers;
  /** For a store that the next turn loads, the variable that has its value, once it is written. */
  readonly #stored = new Map<Value, Expr | undefined>();
  /** For the results of loops' bodies, the buffer in which each is wanted next. */
  readonly #destinations = new Map<Operand, Buffer>();

  constructor(
    private readonly draft: Draft,
    private readonly target: LoopTarget,
    private readonly buffers: Buffers,
    /** Reports that a check has failed. */
    private readonly fail: (check: Check) => void,
  ) {
    this.#code = draft.code;
    this.#registers = new Registers(draft.code);
  }

  /** The value of a host number, or of the only element of a tensor. */
  scalar(operand: Operand): Expr {
    const expr = isValue(operand)
      ? read(
          operand,
          operand.shape.map(() => ZERO),
        )
      : operand;
    return lowerReads(this.buffers.address)(this.#registers.rewrite(expr));
  }

  /** Writes the turn that comes after `turn` others, of a loop whose turns are counted. */
  turn(loop: Loop, homes: readonly (Home | undefined)[], isLive: Liveness, turn?: Expr): void {
    if (turn)
      for (const { variable: counter } of inductionsOf(loop))
        this.#registers.define(counter, atTurn(loop, turn)(counter));
    homes.forEach((home, at) => home && isBuffer(home) && this.#destinations.set(loop.body.results[at], home));
    const readInEachTurn = freeIn(loop.body);
    this.#block(loop.body, (value) => isLive(value) || (readInEachTurn.has(value) && !loop.state.includes(value)));
    this.#handOver(loop.body.results, loop.state, homes);
  }

  /** The turns of a loop, in order. `homes` are those of its state, but for the counters of a counted loop. */
  turns(loop: Loop, homes: readonly (Home | undefined)[], isLive: Liveness): void {
    const code = this.#code;
    const forwardings = forwardingsIn(loop);
    // The first turn may not be taken, or not make that load.
    const firstValues = forwardings.map(({ firstLoad }) => {
      const isInside = allOf(firstLoad.args.map((subscript, axis) => within(subscript, firstLoad.source.shape[axis])));
      return this.scalar(when(isInside, firstLoad, constant(0, firstLoad.type)));
    });
    const previous = forwardings.length > 0 ? code.mutable("previous", firstValues) : [];
    forwardings.forEach(({ store, load }, at) => {
      this.#registers.hold(load, previous[at]);
      this.#stored.set(store.outputs[0], undefined);
    });
    const write = (turn?: Expr): void => {
      this.turn(loop, homes, isLive, turn);
      if (previous.length > 0)
        code.assign(
          previous,
          forwardings.map(({ store }) => this.#stored.get(store.outputs[0]) as Expr),
        );
    };
    const turns = turnsOf(loop);
    if (turns) code.for("turn", ZERO, turns, 1, write);
    else code.add({ kind: "while", test: [], condition: loop.condition, body: code.nested(write) });
  }

  /** Gives the state its first values. `bufferFor` fills a buffer for each tensor that has axes. */
  enter(
    loop: Loop,
    bufferFor: (at: number) => Buffer,
    scalarAt = (at: number) => this.scalar(loop.initial[at]),
  ): (Home | undefined)[] {
    const counters = turnsOf(loop) ? inductionsOf(loop).map((induction) => induction.variable) : [];
    return loop.state.map((carried, at) => {
      if (hasAxes(carried)) return this.buffers.put(carried, bufferFor(at));
      return counters.includes(carried as Variable) ? undefined : this.#registers.declare(carried, scalarAt(at));
    });
  }

  #handOver(operands: readonly Operand[], targets: readonly Definition[], homes: readonly (Home | undefined)[]): void {
    const moves: Move[] = [];
    const variables: Variable[] = [];
    const values: Expr[] = [];
    homes.forEach((home, at) => {
      if (home && isBuffer(home))
        moves.push({ like: targets[at] as Value, from: this.buffers.of(operands[at] as Value), to: home });
      else if (home) {
        variables.push(home);
        values.push(this.scalar(operands[at]));
      }
    });
    this.buffers.move(moves);
    if (variables.length > 0) this.#code.assign(variables, values);
  }

  #block({ nodes, results }: Block, isLiveOutside: Liveness): void {
    const lastUses = new Map<Definition, number>();
    nodes.forEach((node, at) => inputsOf(node).forEach((input) => lastUses.set(input, at)));
    for (const result of definitionsIn(results)) lastUses.set(result, nodes.length);
    this.#registers.inBlock(() =>
      nodes.forEach((node, at) =>
        this.#node(node, (value) => isLiveOutside(value) || (lastUses.get(value) ?? at) > at),
      ),
    );
  }

  #node(node: Node, isLive: Liveness): void {
    switch (node.kind) {
      case "compute":
        return this.#compute(mapNode(node, { expr: this.#registers.rewrite }), isLive);
      case "scatter":
        return this.#scatter(mapNode(node, { expr: this.#registers.rewrite }), isLive);
      case "scan": {
        this.buffers.put(node.outputs[0], this.buffers.allocate(node.outputs[0]));
        const nest = scanNest(mapNode(node, { expr: this.#registers.rewrite }), this.buffers.address, () =>
          this.buffers.allocate(node.outputs[0]),
        );
        return isAlongLast(node) ? this.target.emitScan(this.draft, nest, node.combiner) : this.#emit(nest);
      }
      case "reshape":
        return this.#reshape(node);
      case "readBack":
        return this.#registers.define(node.outputs[0], this.scalar(node.input));
      case "check":
        if (node.witness) this.#registers.define(node.witness.element, this.scalar(node.witness.input));
        return this.#registers.check(node.condition, () => this.fail(node));
      case "prefetch": {
        const load = this.scalar(node.element);
        if (load.kind === "load") this.#code.add({ kind: "prefetch", memory: load.memory, offset: load.args[0] });
        return;
      }
      case "if":
        return this.#branch(node, isLive);
      case "loop":
        return this.#loop(node, isLive);
      default:
        throw new Error(`internal error: a ${node.kind} node cannot run in a loop's kernel`);
    }
  }

  #emit(nest: Nest): void {
    this.target.emitNest(this.draft, coalesce(nest));
  }

  #compute(node: Compute, isLive: Liveness): void {
    if (node.axes.length === 0 && node.folds.length === 0) {
      const values = this.#code.letAll(
        node.outputs[0].name || "t",
        node.results.map((result) => this.scalar(result)),
      );
      return node.outputs.forEach((output, at) => this.#registers.hold(read(output, []), values[at]));
    }
    for (const output of node.outputs) this.buffers.put(output, this.#bufferFor(output, node, isLive));
    this.#emit(nestOf(node, this.buffers.address));
    if (node.axes.length === 0) for (const output of node.outputs) this.#registers.define(output, this.scalar(output));
  }

  /** The next state goes straight to its place, if each element there is needed only by the point that replaces it. */
  #bufferFor(output: Value, node: Work, isLive: Liveness): Buffer {
    const wanted = this.#destinations.get(output);
    if (!wanted || !this.buffers.isFree(wanted, isLive)) return this.buffers.allocate(output);
    const inResults = node.kind === "compute" && node.folds.length === 0 ? readsIn(node.results) : [];
    const isHarmless = readsIn(expressionsOf(node)).every(
      (found) =>
        !wanted.tenants?.includes(found.source) ||
        (inResults.includes(found) && isAligned(found.source, found.args, node.axes)),
    );
    return isHarmless ? wanted : this.buffers.allocate(output);
  }

  #scatter(given: Scatter, isLive: Liveness): void {
    const { buffers } = this;
    const [output] = given.outputs;
    const node = this.#stored.has(output)
      ? { ...given, term: this.#code.letAll("stored", [this.scalar(given.term)])[0] }
      : given;
    if (node !== given) this.#stored.set(output, node.term);
    const base = baseOf(node);
    if (base && node.isInPlace) {
      // The update may read its base under another name, too.
      const isNeeded: Liveness = (value) => isLive(value) || (value !== base && inputsOf(node).includes(value));
      buffers.put(output, buffers.writable(base, output, isNeeded));
    } else {
      buffers.put(output, this.#bufferFor(output, node, isLive));
      this.#emit(overTarget(node, buffers.address, (initial) => initial));
    }
    this.#emit(
      updatesOf(
        node,
        buffers.address,
        buffers.address(
          output,
          output.shape.map(() => ZERO),
        ),
      ),
    );
    if (!hasAxes(output)) this.#registers.define(output, this.scalar(output));
  }

  #reshape({ input, outputs: [output] }: Reshape): void {
    if (!hasAxes(output)) return this.#registers.define(output, this.scalar(input));
    if (hasAxes(input)) return void this.buffers.put(output, this.buffers.of(input));
    const { memory, start } = this.buffers.put(output, this.buffers.allocate(output));
    this.#code.store(memory, start, this.scalar(input));
  }

  #branch({ condition, branches, outputs }: If, isLive: Liveness): void {
    const { buffers } = this;
    const code = this.#code;
    const variables = outputs.map((output) =>
      hasAxes(output) ? undefined : this.#registers.declare(output, constant(0, typeOf(output))),
    );
    const sides = branches.map((branch) => code.nested(() => this.#block(branch, isLive)));
    const homes: Home[] = [];
    outputs.forEach((output, at) => {
      if (!hasAxes(output)) return void homes.push(variables[at] as Variable);
      const [first, second] = branches.map(({ results }) => buffers.of(results[at] as Value));
      const isUnclaimed = (buffer: Buffer): boolean => !homes.includes(buffer) && buffers.isFree(buffer, isLive);
      const isShared = first === second && (!first.tenants || isUnclaimed(first));
      homes.push(
        isShared
          ? first
          : ([first, second].find((one) => isUnclaimed(one) && hasRoom(one, output)) ?? buffers.allocate(output)),
      );
    });
    const [body, otherwise] = branches.map(({ results }, side) => [
      ...sides[side],
      ...code.nested(() => this.#handOver(results, outputs, homes)),
    ]);
    code.add({ kind: "if", condition, body, otherwise });
    outputs.forEach((output, at) => hasAxes(output) && buffers.put(output, homes[at] as Buffer));
  }

  #loop(loop: Loop, isLive: Liveness): void {
    const readInEachTurn = freeIn(loop.body);
    const homes = this.enter(loop, (at) => {
      const isNeeded: Liveness = (value) =>
        isLive(value) ||
        readInEachTurn.has(value) ||
        loop.state.includes(value) ||
        loop.initial.slice(at + 1).includes(value);
      return this.buffers.writable(loop.initial[at] as Value, loop.state[at] as Value, isNeeded);
    });
    this.turns(loop, homes, isLive);
    const atEnd = atTurn(loop, tripCountOf(loop) ?? ZERO);
    loop.outputs.forEach((output, at) => {
      const home = homes[at];
      if (home && isBuffer(home)) this.buffers.put(output as Value, home);
      else this.#registers.define(output, home ?? atEnd(loop.state[at] as Variable));
    });
  }
}

/** Whether the buffer has held a tensor whose shape is spelled as this one's. */
const hasRoom = ({ tenants = [] }: Buffer, { shape }: Value): boolean =>
  tenants.some(
    (tenant) => tenant.shape.length === shape.length && tenant.shape.every((size, axis) => size === shape[axis]),
  );
