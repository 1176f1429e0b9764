/** A span of one source line. Lines and columns count from 1. */
export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
  readonly lineText: string;
}

/** A fault in the user's program or data, as opposed to one in tensorc. */
export class TensorcError extends Error {
  override readonly name = "TensorcError";

  constructor(
    readonly reason: string,
    readonly position?: SourcePosition,
    readonly hint?: string,
  ) {
    super(formatDiagnostic("error", reason, position, hint));
  }
}

export function formatDiagnostic(
  severity: "error" | "warning",
  reason: string,
  position?: SourcePosition,
  hint?: string,
): string {
  const advice = hint === undefined ? "" : `\n  ${hint}`;
  if (!position) return reason + advice;
  return `${position.file}:${position.line}:${position.column} - ${severity}: ${reason}\n\n${codeFrame(position)}${advice}`;
}

function codeFrame({ line, column, length, lineText }: SourcePosition): string {
  const gutter = `${line} `;
  // Tabs are kept, so that the underline stays aligned however wide they are shown.
  const indent = (gutter + lineText.slice(0, column - 1)).replace(/[^\t]/g, " ");
  const width = Math.max(1, Math.min(length, lineText.length - column + 1));
  return `${gutter}${lineText}\n${indent}${"~".repeat(width)}`;
}
