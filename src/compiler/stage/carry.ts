// Takes values apart into the operands of an `if` or loop, and puts them together again from its definitions.
import { TensorcError } from "../../ir/error.js";
import { type Expr, FALSE, TRUE, ZERO, cast, constant } from "../../ir/expr.js";
import type { Operand, Value } from "../../ir/graph.js";
import {
  TracedTensor,
  at as locatedAt,
  compute,
  convert,
  fromExpr,
  needing,
  traced,
  withSplit,
} from "../trace/index.js";
import type { Sources } from "./aliases.js";
import { rebuild } from "./doubts.js";
import type { Clash, Form, TensorForm, View } from "./forms.js";
import { type Cell, fresh } from "./journal.js";
import { exprOf } from "./numbers.js";
import type { Site } from "./positions.js";
import { markChosen, seal } from "./seals.js";
import { Conflict, Optional, isAbsent, isTensor } from "./values.js";

/** A cell that an `if` or loop changes. */
export interface Carried {
  readonly cell: Cell;
  readonly form: Form;
  /** Where it was last assigned. */
  readonly at: Site;
}

/** Fills the place of a value that a path does not have. It is never read. */
const PLACEHOLDER = Symbol("placeholder");

/** The operands that stand for `value`. Any nodes that this takes go into the current block. */
export function operandsOf({ form, at }: Carried, value: unknown, view: View): Operand[] {
  const flatten = (form: Form, value: unknown): Operand[] => {
    switch (form.kind) {
      case "fixed":
      case "conflict":
        return [];
      case "scalar":
        return [value === PLACEHOLDER ? constant(0, form.type) : cast(exprOf(value), form.type)];
      case "tensor":
        return [(isTensor(value) ? withSplit(view.elements(value), form.split) : filled(value, form)).value];
      case "container": {
        const contents = value === PLACEHOLDER ? undefined : view.contents(value as object);
        return [...form.fields].flatMap(([key, field]) => flatten(field, contents ? contents.get(key) : PLACEHOLDER));
      }
      case "optional":
        if (value instanceof Optional) return [value.isPresent, ...flatten(form.form, value.value)];
        return isAbsent(value) ? [FALSE, ...flatten(form.form, PLACEHOLDER)] : [TRUE, ...flatten(form.form, value)];
    }
  };
  return locatedAt(at, () => flatten(form, value));
}

/** The tensor objects in `value`, one for each tensor of the form. The elements of a tensor are no object. */
export function tensorsOf({ cell, form }: Carried, value: unknown, view: View): Sources {
  const find = (form: Form, value: unknown): Sources => {
    if (form.kind === "tensor") return [isTensor(value) ? traced(value) : undefined];
    if (form.kind === "optional") return find(form.form, value instanceof Optional ? value.value : value);
    if (form.kind !== "container") return [];
    const contents = isAbsent(value) ? undefined : view.contents(value as object);
    return [...form.fields].flatMap(([key, field]) => find(field, contents?.get(key)));
  };
  return cell.tensor ? [] : find(form, value);
}

/** A name for each operand of a form, in the same order. */
export function namesOf(form: Form, name: string): string[] {
  if (form.kind === "fixed" || form.kind === "conflict") return [];
  if (form.kind === "optional") return [`${name}IsSet`, ...namesOf(form.form, name)];
  if (form.kind !== "container") return [name];
  return [...form.fields].flatMap(([key, field]) => namesOf(field, typeof key === "string" ? key : name));
}

/** The forms inside a form, itself included. */
export function partsOf(form: Form): Form[] {
  const inner = form.kind === "optional" ? [form.form] : form.kind === "container" ? [...form.fields.values()] : [];
  return [form, ...inner.flatMap(partsOf)];
}

/**
 * The value that the next `operands` stand for. An array or object in it is a copy. Where `isShared` says that other code may
 * hold its original, a change to either would not show in the other, so both are sealed. A branch gives its `condition`.
 */
export function valueFrom(
  { cell, form, at }: Carried,
  operands: Iterator<Operand, undefined>,
  isShared: (source: object) => boolean,
  condition?: Expr,
): unknown {
  const where = condition ? "branch" : "loop";
  const blamed = (error: TensorcError): TensorcError => (condition ? needing([condition], error) : error);
  const build = (form: Form): unknown => {
    switch (form.kind) {
      case "fixed":
        return form.value;
      case "conflict":
        return form.clash instanceof Conflict
          ? form.clash
          : new Conflict(blamed(clashError(cell.name, form.clash, where, at)));
      case "scalar":
        return fromExpr(operands.next().value as Expr);
      case "tensor":
        return markChosen(new TracedTensor(operands.next().value as Value));
      case "container": {
        const contents = new Map([...form.fields].map(([key, field]) => [key, build(field)]));
        const copy = markChosen(fresh(rebuild(form.sources[0], contents, form.doubts, at)));
        if (form.sources.some(isShared)) seal([copy, ...form.sources], cell);
        return copy;
      }
      case "optional": {
        const [isPresent, value] = [operands.next().value as Expr, build(form.form)];
        return isPresent === TRUE ? value : new Optional(cell.name, isPresent, value, form.absent);
      }
    }
  };
  const value = build(form);
  // Nothing checks the read of a member, so it cannot be left in doubt.
  if (cell.owner && value instanceof Conflict) throw value.error;
  if (cell.owner && value instanceof Optional) {
    throw blamed(
      new TensorcError(`${cell.name} gets a value on some paths only`, at, `Give it one before the ${where}.`),
    );
  }
  return value;
}

function clashError(name: string, { path, first, second }: Clash, where: "loop" | "branch", at: Site): TensorcError {
  const hint = "Only numbers, booleans and the elements of tensors can depend on a run-time condition.";
  if (where === "branch")
    return new TensorcError(`${name}${path} is ${first} on one path, but ${second} on the other`, at, hint);
  const reason = `${name}${path} is ${first} before a turn of the loop, but ${second} after it`;
  return new TensorcError(reason, at, "What a loop carries must keep its kind, dtype and shape.");
}

function filled(value: unknown, { dtype, shape, split }: TensorForm): TracedTensor {
  const element = value === PLACEHOLDER ? constant(0, dtype) : convert({ expr: exprOf(value), weak: true }, dtype);
  return compute(
    shape.map((size) => size ?? ZERO),
    () => element,
    split,
  );
}
