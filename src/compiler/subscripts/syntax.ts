/** NumPy's text between brackets, such as "1:-1, ..., None". */
import { TensorcError } from "../../ir/error.js";

/** A whole number, `None`, or the hole of a template with this number. */
export type Term = number | null | { readonly hole: number; readonly isNegated: boolean };

export type WrittenSubscript =
  | { readonly kind: "ellipsis" }
  | { readonly kind: "single"; readonly term: Term }
  | { readonly kind: "range"; readonly terms: readonly Term[] };

/** Stands for a hole, in the text that is parsed. */
const HOLE = "\uE000";
const TERM = /^(?<sign>[+-]?)\s*(?:(?<digits>\d+)|\uE000)$/;

/** `pieces` are the text before, between and after a template's holes. */
export function parseSubscripts(pieces: readonly string[]): WrittenSubscript[] {
  const refuse = (problem: string, hint?: string): never => {
    const shown = JSON.stringify(pieces.join("${…}").slice(0, 80));
    throw new TensorcError(`the subscript ${shown} is malformed: ${problem}`, undefined, hint);
  };
  if (pieces.some((piece) => piece.includes(HOLE))) refuse("it has a character that is no part of a subscript");
  let holes = 0;
  const termOf = (text: string): Term => {
    if (text === "" || text === "None") return null;
    const { sign, digits } = TERM.exec(text)?.groups ?? {};
    if (sign === undefined) {
      return refuse(`"${text.replaceAll(HOLE, "${…}").slice(0, 40)}" is no whole number`, hintFor(text));
    }
    if (digits === undefined) return { hole: holes++, isNegated: sign === "-" };
    return Number.isSafeInteger(Number(digits)) ? Number(sign + digits) + 0 : refuse(`${digits} is too large`);
  };

  const items = pieces
    .join(HOLE)
    .split(",")
    .map((item) => item.trim());
  if (items.length > 1 && items.at(-1) === "") items.pop();
  return items.map((item): WrittenSubscript => {
    if (item === "") refuse("one of its parts is empty", 'A whole axis is ":".');
    if (item === "...") return { kind: "ellipsis" };
    const parts = item.split(":");
    if (parts.length > 3) refuse(`a range is start:stop:step, but this has ${parts.length} parts`);
    const terms = parts.map((part) => termOf(part.trim()));
    return terms.length === 1 ? { kind: "single", term: terms[0] } : { kind: "range", terms };
  });
}

function hintFor(text: string): string {
  if (text.startsWith("Tensor ")) return "Give the tensor to slice or set as a subscript of its own.";
  if (text.startsWith("[")) return "For a list of indices, use a tensor of integers.";
  return "Variables and arithmetic go in a template's hole, as in `${i + 1}:`.";
}
