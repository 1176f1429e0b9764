// Which of the tensors that a loop carries are one object, with each other or with a tensor from outside.
import type { Expr } from "../../ir/expr.js";
import type { Definition } from "../../ir/graph.js";
import { type TracedTensor, currentTrace, respelled } from "../trace/index.js";
import {
  type Alias,
  type Pair,
  type Sources,
  aliasesAmong,
  aliasesOf,
  conditionOf,
  elementsIf,
  isPair,
  link,
  pairsIn,
  setElements,
} from "./aliases.js";

/** For one trace of a loop's body. The loop carries the condition of each `varying` pair, after all else. */
export class LoopAliases {
  readonly #atEntry: readonly Alias[];
  readonly #firstAssignment = currentTrace().assignments.length;
  #inTurn: readonly Alias[] = [];
  #state: Sources = [];
  #next: Sources = [];
  #atEnd: readonly Alias[] = [];

  constructor(
    private readonly initialTensors: Sources,
    private readonly varying: readonly Pair[],
    private readonly start: number,
  ) {
    this.#atEntry = aliasesAmong(initialTensors, start);
  }

  get initial(): Expr[] {
    return this.varying.map((pair) => conditionOf(pair, this.#atEntry));
  }

  get results(): Expr[] {
    return this.varying.map((pair) => conditionOf(pair, this.#atEnd));
  }

  #given(definitions: readonly Definition[]): Alias[] {
    const conditions = definitions.slice(definitions.length - this.varying.length) as Expr[];
    const steady = this.#atEntry.filter((alias) => !this.varying.some((pair) => isPair(pair, alias)));
    return [...steady, ...this.varying.map((pair, at) => ({ ...pair, isSame: conditions[at] }))];
  }

  startTurn(tensors: Sources, state: readonly Definition[]): void {
    this.#state = tensors;
    this.#inTurn = this.#given(state);
    link(tensors, this.#inTurn);
  }

  /** Gives the pairs whose conditions must be carried. */
  endTurn(tensors: Sources): Pair[] {
    this.#next = tensors;
    this.#atEnd = aliasesAmong(tensors, this.start);
    const changes = (pair: Pair): boolean => conditionOf(pair, this.#atEntry) !== conditionOf(pair, this.#atEnd);
    return pairsIn(this.varying, pairsIn(this.#atEntry, this.#atEnd).filter(changes));
  }

  /** `before` has the elements at the start of the loop, of each tensor from outside that the loop changes. */
  finish(tensors: Sources, outputs: readonly Definition[], before: ReadonlyMap<TracedTensor, TracedTensor>): void {
    link(tensors, this.#given(outputs));
    for (const [tensor, elements] of before) this.#catchUp(tensor, elements, tensors);
  }

  /**
   * A tensor that changed only under other names takes its elements from those, once, after the loop. Unless the body
   * reads it, the loop then need not carry it, and so the others are alone with their storage and change in place.
   */
  #catchUp(tensor: TracedTensor, before: TracedTensor, outputs: Sources): void {
    const assignments = currentTrace().assignments.slice(this.#firstAssignment);
    if (assignments.some((assignment) => assignment.tensor === tensor)) return;
    const names = new Set(assignments.filter(({ aliases }) => aliases.includes(tensor)).map((one) => one.tensor));
    const inside = [...names].filter(({ born }) => born > this.start);
    const slots = this.#inTurn.filter(({ other }) => other === tensor).map(({ slot }) => this.#state[slot]);
    const staysInSlots = inside.length > 0 && slots.every((slot) => this.#next.includes(slot));
    if (inside.length > 0 && !(staysInSlots && inside.every((name) => slots.includes(name)))) return;

    const holders = [...aliasesOf(tensor)].filter(
      ([other]) => names.has(other) || (staysInSlots && outputs.includes(other)),
    );
    const last = holders.findLastIndex(([other]) => outputs.includes(other));
    const isSurelyHeld = staysInSlots && last >= 0 && this.initialTensors.includes(tensor);
    const otherwise = isSurelyHeld ? respelled(holders.splice(last, 1)[0][0], tensor) : before;
    const elements = holders.reduce((rest, [other, isSame]) => elementsIf(isSame, other, rest), otherwise);
    setElements(tensor, elements);
  }
}
