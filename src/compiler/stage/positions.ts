import type { SourcePosition } from "../../ir/error.js";

/** Where something is written. The library's own code gives no places, so that its callers' stay in force. */
export type Site = SourcePosition | undefined;

/** For each piece of a template's text, where each of its lines starts. */
export type TemplatePositions = readonly (readonly SourcePosition[])[];

const templates = new WeakMap<TemplateStringsArray, TemplatePositions>();

/** Unpacks a rewritten file's table of positions. */
export function positions(
  file: string,
  lines: readonly (readonly [line: number, text: string])[],
  spans: readonly (readonly [line: number, column: number, length: number])[],
): SourcePosition[] {
  const texts = new Map(lines);
  return spans.map(([line, column, length]) => ({ file, line, column, length, lineText: texts.get(line)! }));
}

export function tag<Result>(
  where: TemplatePositions,
  fn: (text: TemplateStringsArray, ...values: unknown[]) => Result,
) {
  return (text: TemplateStringsArray, ...values: unknown[]): Result => {
    templates.set(text, where);
    return fn(text, ...values);
  };
}

/** Nothing, for a template outside a `.tensor.ts` file. */
export function templatePositions(text: TemplateStringsArray): TemplatePositions | undefined {
  return templates.get(text);
}
