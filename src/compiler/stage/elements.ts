// A tensor object is a cell that holds an SSA value, so branches and loops carry it as they do a variable.
import type { Value } from "../../ir/graph.js";
import { TracedTensor } from "../trace/index.js";
import type { Cell } from "./journal.js";

const cells = new WeakMap<TracedTensor, Cell>();
/** A cell's contents are compared by identity, so each value has one object there. Nothing assigns into it. */
const snapshots = new WeakMap<Value, TracedTensor>();

/** The elements that a tensor has now, whatever is assigned into it later. */
export function snapshotOf({ value }: TracedTensor): TracedTensor {
  if (!snapshots.has(value)) snapshots.set(value, new TracedTensor(value));
  return snapshots.get(value)!;
}

export function elementsCell(tensor: TracedTensor): Cell {
  if (!cells.has(tensor)) {
    cells.set(tensor, {
      name: tensor.value.name,
      tensor,
      born: tensor.born,
      get: () => snapshotOf(tensor),
      set: (elements) => (tensor.value = (elements as TracedTensor).value),
    });
  }
  return cells.get(tensor)!;
}
