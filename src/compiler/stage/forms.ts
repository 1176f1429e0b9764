// Where paths meet, a variable may hold one of several values. Its form is what those have in common: the parts that
// are the same on every path, and the types of those that are not, which become operands of the `if` or loop.
import { provablyDiffer } from "../../ir/bounds.js";
import { type DType, type ScalarType, isInexact, isInteger } from "../../ir/dtype.js";
import type { Expr } from "../../ir/expr.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { TracedTensor, currentTrace, traced } from "../trace/index.js";
import { type Contents, contentsOf, isRebuildable } from "./containers.js";
import { type Doubts, widenDoubts } from "./doubts.js";
import { elementsCell } from "./elements.js";
import type { Changes } from "./journal.js";
import { scalarTypeOf } from "./numbers.js";
import { Conflict, Optional, describe, describeTensor, isAbsent, isTensor } from "./values.js";

/** Reads objects and tensors as one path left them. */
export interface View {
  contents(object: object): Contents;
  elements(tensor: Tensor): TracedTensor;
}

export const presentView: View = { contents: contentsOf, elements: traced };

export type Form =
  | { readonly kind: "fixed"; readonly value: unknown; readonly view: View }
  | { readonly kind: "scalar"; readonly type: ScalarType }
  | TensorForm
  | ContainerForm
  /** Has a value on some paths, and is `undefined` or `null` on the others. */
  | { readonly kind: "optional"; readonly absent: null | undefined; readonly form: Form }
  | { readonly kind: "conflict"; readonly clash: Clash | Conflict };

export interface TensorForm {
  readonly kind: "tensor";
  readonly dtype: DType;
  /** A size is null if it differs between paths, or is only found on the way. */
  readonly shape: readonly (Expr | null)[];
  readonly split: number | null;
  /** On some path it is a number, which stands for a tensor filled with it. */
  readonly isFilled: boolean;
}

interface ContainerForm {
  readonly kind: "container";
  readonly sources: readonly object[];
  readonly fields: ReadonlyMap<unknown, Form>;
  readonly doubts: Doubts;
}

/** Two values that no form covers, described, and the way to them from the variable. */
export interface Clash {
  readonly path: string;
  readonly first: string;
  readonly second: string;
}

export interface Meeting {
  /** The sizes of a tensor may differ between branches, but not between the turns of a loop. */
  readonly keepsSizes: boolean;
  /** Whether an object was there before the branch or loop. */
  readonly predates: (object: object) => boolean;
  readonly view: View;
}

const MAX_DEPTH = 32;
const NO_DOUBTS: Doubts = new Set();

export function viewAfter({ cells }: Changes): View {
  return {
    contents(object) {
      const contents = new Map(contentsOf(object));
      for (const [cell, { value }] of cells)
        if (cell.owner === object && contents.has(cell.key)) contents.set(cell.key, value);
      return contents;
    },
    elements: (tensor) => traced(cells.get(elementsCell(traced(tensor)))?.value ?? tensor),
  };
}

export function fixed(value: unknown, view: View): Form {
  return { kind: "fixed", value, view };
}

/** The narrowest form that covers `form` and `value`. That is `form` itself if it covers the value already. */
export function widen(form: Form, value: unknown, meeting: Meeting, depth = 0): Form {
  if (form.kind === "conflict" || (form.kind === "fixed" && Object.is(form.value, value))) return form;
  const conflict = [value, form.kind === "fixed" && form.value].find((side) => side instanceof Conflict);
  if (conflict) return { kind: "conflict", clash: conflict };
  const widened = depth === 0 ? widenOptional(form, value, meeting) : widenPresent(form, value, meeting, depth);
  return widened ?? { kind: "conflict", clash: { path: "", first: describeForm(form), second: describe(value) } };
}

/** Only a variable itself may lack a value, as only its reads are checked. */
function widenOptional(form: Form, value: unknown, meeting: Meeting): Form | undefined {
  const first =
    form.kind === "fixed" ? splitOptional(form.value, form.view) : form.kind === "optional" ? form : { form };
  const second = splitOptional(value, meeting.view);
  if (!("absent" in first) && !("absent" in second)) return widenPresent(form, value, meeting, 0);
  if ("absent" in first && "absent" in second && first.absent !== second.absent) return undefined;

  const present = value instanceof Optional ? value.value : value;
  const before = form.kind === "fixed" && first.form ? opened(first.form, meeting) : first.form;
  const inner = !second.form ? before! : before ? widen(before, present, meeting, 1) : opened(second.form, meeting);
  if (inner.kind === "conflict") return inner;
  if (form.kind === "optional" && form.form === inner) return form;
  return { kind: "optional", absent: "absent" in first ? first.absent : second.absent, form: inner };
}

function splitOptional(value: unknown, view: View): { absent?: null | undefined; form?: Form } {
  if (value instanceof Optional) return { absent: value.absent, form: fixed(value.value, view) };
  return isAbsent(value) ? { absent: value } : { form: fixed(value, view) };
}

/** The form of a value that only some paths have. All that it holds of the graph has to be passed out. */
function opened(form: Form, meeting: Meeting, depth = 0): Form {
  if (form.kind !== "fixed") return form;
  const { value, view } = form;
  if (isTensor(value)) return tensorForm(value, false);
  const type = scalarTypeOf(value);
  if (type && typeof value === "object") return { kind: "scalar", type };
  if (!isRebuildable(value) || meeting.predates(value) || depth > MAX_DEPTH) return form;
  const fields = [...view.contents(value)].map(
    ([key, field]) => [key, opened(fixed(field, view), meeting, depth + 1)] as const,
  );
  return fields.every(([, field]) => field.kind === "fixed")
    ? form
    : { kind: "container", sources: [value], fields: new Map(fields), doubts: NO_DOUBTS };
}

function tensorForm(tensor: unknown, isFilled: boolean): TensorForm {
  const { dtype, shape, split } = traced(tensor).value;
  return {
    kind: "tensor",
    dtype,
    shape: shape.map((size) => (currentTrace().sees([size]) ? size : null)),
    split,
    isFilled,
  };
}

function widenPresent(form: Form, value: unknown, meeting: Meeting, depth: number): Form | undefined {
  if (form.kind === "fixed" && isTensor(form.value)) return widenTensor(tensorForm(form.value, false), value, meeting);
  if (form.kind === "tensor") return widenTensor(form, value, meeting);

  const type = form.kind === "scalar" ? form.type : form.kind === "fixed" ? scalarTypeOf(form.value) : undefined;
  if (type === undefined) return depth > MAX_DEPTH ? undefined : widenContainer(form, value, meeting, depth);
  if (isTensor(value)) return filledWith(tensorForm(value, true), type);
  const other = scalarTypeOf(value);
  if (other === undefined || (type === "bool") !== (other === "bool")) return undefined;
  const wider = other === "float64" ? other : type;
  return form.kind === "scalar" && wider === type ? form : { kind: "scalar", type: wider };
}

/** A number can stand for a tensor whose sizes are known and whose dtype can hold it. */
function filledWith(form: TensorForm, type: ScalarType): TensorForm | undefined {
  const fits =
    type === "bool" ? form.dtype === "bool" : isInexact(form.dtype) || (isInteger(form.dtype) && type === "index");
  if (!fits || form.shape.includes(null)) return undefined;
  return form.isFilled ? form : { ...form, isFilled: true };
}

function widenTensor(form: TensorForm, value: unknown, meeting: Meeting): Form | undefined {
  const type = scalarTypeOf(value);
  if (type) return filledWith(form, type);
  if (!isTensor(value)) return undefined;
  const other = traced(value).value;
  if (other.dtype !== form.dtype || other.shape.length !== form.shape.length) return undefined;
  if (meeting.keepsSizes && form.shape.some((size, axis) => size && provablyDiffer(size, other.shape[axis])))
    return undefined;
  const shape = form.shape.map((size, axis) => (meeting.keepsSizes || size === other.shape[axis] ? size : null));
  if (form.isFilled && shape.includes(null)) return undefined;
  const split = form.split ?? other.split;
  return split === form.split && shape.every((size, axis) => size === form.shape[axis])
    ? form
    : { ...form, shape, split };
}

function widenContainer(form: Form, value: unknown, meeting: Meeting, depth: number): Form | undefined {
  const known =
    form.kind === "container" ? form : form.kind === "fixed" ? takenApart(form.value, form.view) : undefined;
  if (!known || !isRebuildable(value) || Object.getPrototypeOf(value) !== Object.getPrototypeOf(known.sources[0]))
    return undefined;
  const contents = meeting.view.contents(value);
  if (contents.size !== known.fields.size || [...contents.keys()].some((key) => !known.fields.has(key)))
    return undefined;

  const fields = new Map<unknown, Form>();
  for (const [key, field] of known.fields) {
    const widened = widen(field, contents.get(key), meeting, depth + 1);
    if (widened.kind === "conflict") {
      if (widened.clash instanceof Conflict) return widened;
      const step = Array.isArray(value) ? `[${String(key)}]` : `.${String(key)}`;
      return { kind: "conflict", clash: { ...widened.clash, path: step + widened.clash.path } };
    }
    fields.set(key, widened);
  }
  const doubts = widenDoubts(known.doubts, known.sources[0], value, contents);
  const isKnown = known.sources.includes(value) || !meeting.predates(value) || holdsInnerTensor(value);
  const isCovered = doubts === known.doubts && [...fields].every(([key, field]) => field === known.fields.get(key));
  if (known === form && isKnown && isCovered) return form;
  return { kind: "container", sources: [...known.sources, value], fields, doubts };
}

/** What a function that was not rewritten returns has no date of birth, but is no older than the tensors in it. */
function holdsInnerTensor(value: unknown, depth = 0): boolean {
  if (value instanceof TracedTensor) return !currentTrace().sees([value.value]);
  if (!isRebuildable(value) || depth > MAX_DEPTH) return false;
  return [...contentsOf(value).values()].some((field) => holdsInnerTensor(field, depth + 1));
}

function takenApart(value: unknown, view: View): ContainerForm | undefined {
  if (!isRebuildable(value)) return undefined;
  return {
    kind: "container",
    sources: [value],
    fields: new Map([...view.contents(value)].map(([key, field]) => [key, fixed(field, view)])),
    doubts: NO_DOUBTS,
  };
}

function describeForm(form: Form): string {
  switch (form.kind) {
    case "fixed":
      return describe(form.value);
    case "scalar":
      return form.type === "bool" ? "a boolean" : "a number";
    case "tensor":
      return describeTensor(form);
    case "container":
      return describe(form.sources[0]);
    case "optional":
      return `${describeForm(form.form)} or ${String(form.absent)}`;
    case "conflict":
      return "in conflict";
  }
}
