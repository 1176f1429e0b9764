// The syntax trees of `ein` and `einsum`. Spans count characters of the text that was parsed.

/** Stands for `${…}` in the text of an equation. */
export const OPERAND_MARK = "\u0001";

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Name extends Span {
  readonly text: string;
}

export type Term = Span &
  (
    | { readonly kind: "number"; readonly value: number }
    | { readonly kind: "index"; readonly name: string }
    /** `${…}`, by its place among the template's values, with its subscripts if it has any. */
    | { readonly kind: "operand"; readonly slot: number; readonly subscripts?: readonly Term[] }
    | { readonly kind: "operator"; readonly operator: string; readonly args: readonly Term[] }
    | { readonly kind: "call"; readonly name: Name; readonly args: readonly Term[] }
  );

export const reducerNames = ["sum", "prod", "min", "max", "argmin", "argmax"] as const;
export type ReducerName = (typeof reducerNames)[number];

/** `[outputs] = reducer(indices) body` */
export interface Equation {
  readonly outputs: readonly Name[];
  readonly reducer?: Span & { readonly name: ReducerName; readonly indices: readonly Name[] };
  readonly body: Term;
}

/** The labels of one operand of `einsum`, or of its result. A label is a letter or "...". */
export interface Labels extends Span {
  readonly labels: readonly Name[];
}

export interface Subscripts {
  readonly inputs: readonly Labels[];
  readonly output?: Labels;
}

/** A fault at a span of the parsed text. `placed` turns it into a `TensorcError`. */
export class SpanError extends Error {
  constructor(
    readonly span: Span,
    reason: string,
    readonly hint?: string,
  ) {
    super(reason);
  }
}

export function childrenOf(term: Term): readonly Term[] {
  if (term.kind === "operand") return term.subscripts ?? [];
  return term.kind === "operator" || term.kind === "call" ? term.args : [];
}
