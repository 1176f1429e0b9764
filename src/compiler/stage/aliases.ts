// Assigning into a tensor puts a new value in its object.
import { type TracedTensor, currentTrace, fail } from "../trace/index.js";
import { elementsCell } from "./elements.js";
import { write } from "./journal.js";

const chosen = new WeakSet<object>();

export function markChosen(tensor: object): void {
  chosen.add(tensor);
}

export function assignElements(tensor: TracedTensor, elements: TracedTensor): void {
  if (chosen.has(tensor)) fail("this tensor cannot be assigned into, since which one it is, is decided at run time");
  elements.value.name = tensor.value.name;
  write(elementsCell(tensor), elements, currentTrace().position);
}
