// From a span of an equation's text to the place in the user's file.
import { type SourcePosition, TensorcError } from "../../ir/error.js";
import type { TemplatePositions } from "../stage/positions.js";
import { here } from "../trace/index.js";
import { OPERAND_MARK, type Span, SpanError } from "./syntax.js";

export type Locate = (span: Span) => SourcePosition | undefined;

/** `pieces` are the raw texts between the template's operands. */
export function inTemplate(pieces: readonly string[], starts: TemplatePositions | undefined): Locate {
  if (!starts) return () => undefined;
  const point = (offset: number): SourcePosition => {
    let piece = 0;
    while (offset > pieces[piece].length) offset -= pieces[piece++].length + OPERAND_MARK.length;
    const lines = pieces[piece].slice(0, offset).split("\n");
    const start = starts[piece][lines.length - 1];
    return { ...start, column: start.column + lines.at(-1)!.length };
  };
  return ({ start, end }) => {
    const [from, to] = [point(start), point(end)];
    return {
      ...from,
      length: Math.max(1, (to.line === from.line ? to.column : from.lineText.length + 1) - from.column),
    };
  };
}

/** For a text that is an argument of the current call. It can be found if it is written out on that line. */
export function inArgument(text: string): Locate {
  const [call] = here() as (SourcePosition | undefined)[];
  const quote = call ? call.lineText.indexOf(text, call.column + "einsum".length) : -1;
  const isFound = call && quote > 0 && /["'`]/.test(call.lineText[quote - 1]);
  return ({ start, end }) =>
    isFound ? { ...call, column: quote + start + 1, length: Math.max(1, end - start) } : undefined;
}

/** Runs `action`, and gives its `SpanError` a place. Where there is none in the source, the hint shows the text. */
export function placed<Result>(caller: string, text: string, locate: Locate, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SpanError)) throw error;
    const position = locate(error.span);
    const hints = [position ? undefined : excerpt(text, error.span), error.hint].filter((hint) => hint !== undefined);
    throw new TensorcError(`${caller}: ${error.message}`, position, hints.join("\n  ") || undefined);
  }
}

const EXCERPT_REACH = 60;

function excerpt(text: string, { start, end }: Span): string {
  const shown = (from: number, to: number) =>
    text.slice(Math.max(0, from), to).replaceAll(OPERAND_MARK, "${…}").replace(/\s/g, " ");
  const stop = Math.min(end, start + EXCERPT_REACH);
  const [before, inside] = [shown(start - EXCERPT_REACH, start), shown(start, stop)];
  return `${before}${inside}${shown(stop, stop + EXCERPT_REACH)}\n  ${" ".repeat(before.length)}${"~".repeat(inside.length || 1)}`;
}
