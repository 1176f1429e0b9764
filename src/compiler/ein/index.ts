// `ein` and `einsum`, inside a trace.
import { templatePositions } from "../stage/positions.js";
import { type TracedTensor, fail } from "../trace/index.js";
import { parseSubscripts } from "./einsum-grammar.js";
import { lowerEinsum } from "./einsum.js";
import { parseEquation } from "./equation-grammar.js";
import { lowerEquation } from "./equation.js";
import { inArgument, inTemplate, placed } from "./locate.js";
import { OPERAND_MARK } from "./syntax.js";

/** NumPy's own limit. */
const MAX_EINSUM_OPERANDS = 64;

/** `pieces` are the raw texts between the operands, and `template` is where they came from. */
export function traceEin(
  pieces: readonly string[],
  operands: readonly unknown[],
  template?: TemplateStringsArray,
): TracedTensor {
  if (pieces.length !== operands.length + 1) fail("ein needs one operand between each two pieces of its text");
  const text = pieces.map((piece) => piece.replaceAll(OPERAND_MARK, "\uFFFD")).join(OPERAND_MARK);
  const locate = inTemplate(pieces, template && templatePositions(template));
  return placed("ein", text, locate, () => lowerEquation(parseEquation(text), operands, locate));
}

export function traceEinsum(text: string, operands: readonly unknown[]): TracedTensor {
  if (operands.length > MAX_EINSUM_OPERANDS) fail(`einsum takes at most ${MAX_EINSUM_OPERANDS} operands`);
  const locate = inArgument(text);
  return placed("einsum", text, locate, () => lowerEinsum(parseSubscripts(text), operands, locate));
}
