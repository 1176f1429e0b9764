// Where paths meet, a variable gets a new tensor object, which at run time may be one of the old ones. An assignment
// into either must then show in the other. So each such pair is linked by a host condition that says if they are one.
// Few functions need that, so a first trace only finds out whether this one does.
import { type Expr, FALSE, TRUE } from "../../ir/expr.js";
import { type TracedTensor, choose, currentTrace, respelled } from "../trace/index.js";
import { elementsCell, snapshotOf } from "./elements.js";
import { write } from "./journal.js";

/** The tensor that each slot of an `if` or a loop takes from one path. A slot that a number fills has none. */
export type Sources = readonly (TracedTensor | undefined)[];

/** One slot, and an earlier slot or a tensor from outside. */
export interface Pair {
  readonly slot: number;
  readonly other: number | TracedTensor;
}

export interface Alias extends Pair {
  readonly isSame: Expr;
}

const links = new WeakMap<TracedTensor, Map<TracedTensor, Expr>>();

/** The tensors that may be this one, each with the condition under which it is. */
export function aliasesOf(tensor: TracedTensor): Map<TracedTensor, Expr> {
  const all = [...(links.get(tensor) ?? [])];
  return new Map(all.filter(([other, isSame]) => currentTrace().sees([other.value, isSame])));
}

/** The pairs that may be one object at the end of a path. Tensors that were born after `start` go no further. */
export function aliasesAmong(sources: Sources, start: number): Alias[] {
  const trace = currentTrace();
  for (const source of sources) if (source) trace.joined.add(source);
  if (!trace.followsAliases) return [];
  return sources.flatMap((source, slot): Alias[] => {
    if (!source) return [];
    const same = aliasesOf(source).set(source, TRUE);
    const outside = [...same].filter(([other]) => other.born < start);
    const earlier = sources.slice(0, slot).map((other, at) => [at, other && same.get(other)] as const);
    return [...outside, ...earlier].flatMap(([other, isSame]) => (isSame ? [{ slot, other, isSame }] : []));
  });
}

export const isPair = (a: Pair, b: Pair): boolean => a.slot === b.slot && a.other === b.other;

export const conditionOf = (pair: Pair, aliases: readonly Alias[]): Expr =>
  aliases.find((alias) => isPair(alias, pair))?.isSame ?? FALSE;

/** The pairs of both lists, each once. */
export const pairsIn = (first: readonly Pair[], second: readonly Pair[]): Pair[] => [
  ...first,
  ...second.filter((pair) => !first.some((other) => isPair(other, pair))),
];

/** Says what the new objects of the slots may be. */
export function link(slots: Sources, aliases: readonly Alias[]): void {
  for (const tensor of slots) if (tensor) currentTrace().joined.add(tensor);
  const note = (from: TracedTensor, to: TracedTensor, isSame: Expr): void =>
    void links.set(from, (links.get(from) ?? new Map<TracedTensor, Expr>()).set(to, isSame));
  for (const { slot, other, isSame } of aliases) {
    const [a, b] = [slots[slot], typeof other === "number" ? slots[other] : other];
    if (!a || !b || isSame === FALSE) continue;
    note(a, b, isSame);
    note(b, a, isSame);
  }
}

/** `target`'s elements after `source`'s have gone to it, if the two are one. */
export function elementsIf(isSame: Expr, source: TracedTensor, target: TracedTensor): TracedTensor {
  return choose(
    isSame,
    () => [respelled(source, target)],
    () => [target],
  )[0];
}

export function setElements(tensor: TracedTensor, elements: TracedTensor): void {
  elements.value.name ||= tensor.value.name;
  write(elementsCell(tensor), snapshotOf(elements), currentTrace().position);
}

/** Assigning into a tensor puts a new value in its object, and in whichever others it turns out to be. */
export function assignElements(tensor: TracedTensor, elements: TracedTensor): void {
  const { assignments, position } = currentTrace();
  const aliases = aliasesOf(tensor);
  assignments.push({ tensor, aliases: [...aliases.keys()], before: tensor.value, value: elements.value, position });
  setElements(tensor, elements);
  for (const [other, isSame] of aliases) setElements(other, elementsIf(isSame, elements, other));
}
