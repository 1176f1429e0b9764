/** A function is traced on one stand-in for each argument, so a call must notice where two of them are one object. */
import { TensorcError } from "../../ir/error.js";
import type { Given, ResultForm } from "./result-form.js";
import type { Signature } from "./signature.js";

export const occursTwice = (items: readonly unknown[], place: number): boolean =>
  items.indexOf(items[place]) !== items.lastIndexOf(items[place]);

export function refuseSharedContainers({ name, position }: Signature, form: ResultForm, { containers }: Given): void {
  if (form.kind !== "changing" || !form.changes.some(({ container }) => occursTwice(containers, container))) return;
  const reason = `${name} assigns to a member of an object or array that it was given twice`;
  throw new TensorcError(reason, position, "Pass it once, or pass a copy.");
}
