/** How the values that a host program returns make up a function's result, and change the members of its arguments. */
import type { DType } from "../../ir/dtype.js";
import { CsrMatrix, type Parts } from "../sparse/matrix.js";

type Fields = readonly (readonly [string, ResultForm])[];

export type ResultForm =
  | { readonly kind: "tensor"; readonly dtype: DType; readonly split: number | null }
  | { readonly kind: "sparse"; readonly parts: ResultForm; readonly balanced: boolean }
  | { readonly kind: "scalar" }
  | { readonly kind: "constant"; readonly value: unknown }
  | { readonly kind: "list"; readonly items: readonly ResultForm[] }
  | { readonly kind: "record"; readonly fields: Fields; readonly prototype?: object }
  /** In a member: an object that is there already. */
  | { readonly kind: "known"; readonly among: keyof Given | "results"; readonly place: number }
  | { readonly kind: "changing"; readonly result: ResultForm; readonly changes: readonly MemberChanges[] };

/** What becomes of one array or object among the arguments. */
export interface MemberChanges {
  readonly container: number;
  readonly assigned: Fields;
  readonly deleted: readonly string[];
}

/** The parts of a call's arguments, in the order in which they are visited. */
export interface Given {
  readonly leaves: readonly unknown[];
  readonly containers: readonly object[];
}

export type ResultLeaf = Extract<ResultForm, { kind: "tensor" | "scalar" }>;

const knownLeaves = new WeakMap<ResultForm, ResultLeaf[]>();

export function leavesOf(form: ResultForm): ResultLeaf[] {
  let leaves = knownLeaves.get(form);
  if (!leaves) knownLeaves.set(form, (leaves = findLeaves(form)));
  return leaves;
}

function findLeaves(form: ResultForm): ResultLeaf[] {
  const inFields = (fields: Fields): ResultLeaf[] => fields.flatMap(([, field]) => findLeaves(field));
  switch (form.kind) {
    case "tensor":
    case "scalar":
      return [form];
    case "sparse":
      return findLeaves(form.parts);
    case "list":
      return form.items.flatMap(findLeaves);
    case "record":
      return inFields(form.fields);
    case "changing":
      return [...findLeaves(form.result), ...form.changes.flatMap(({ assigned }) => inFields(assigned))];
    case "constant":
    case "known":
      return [];
  }
}

/** `results` has a value for each of the form's leaves. */
export function assemble(whole: ResultForm, results: readonly unknown[], given: Given): unknown {
  if (whole.kind === "tensor") return results[0];
  let next = 0;
  const build = (form: ResultForm): unknown => {
    switch (form.kind) {
      case "tensor":
      case "scalar":
        return results[next++];
      case "sparse":
        return new CsrMatrix(build(form.parts) as Parts, form.balanced);
      case "constant":
        return form.value;
      case "list":
        return form.items.map(build);
      case "record": {
        const record = Object.fromEntries(form.fields.map(([key, field]) => [key, build(field)]));
        return form.prototype ? (Object.setPrototypeOf(record, form.prototype) as object) : record;
      }
      case "known":
        return (form.among === "results" ? results : given[form.among])[form.place];
      case "changing": {
        const result = build(form.result);
        for (const { container, assigned, deleted } of form.changes) {
          for (const key of deleted) Reflect.deleteProperty(given.containers[container], key);
          for (const [key, field] of assigned) Reflect.set(given.containers[container], key, build(field));
        }
        return result;
      }
    }
  };
  return build(whole);
}
