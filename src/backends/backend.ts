import type { SourcePosition } from "../ir/error.js";
import type { Graph } from "../ir/graph.js";
import type { Kernel } from "../ir/kernel.js";
import type { LoopTarget } from "./loops/target.js";

/** A target: how nodes become kernels, and how kernels become text. */
export interface Backend {
  /** With `fuses` false, each node gets a kernel of its own. */
  schedule(graph: Graph, fuses: boolean): Graph;
  readonly loops: LoopTarget;
  print(kernels: readonly Kernel[]): string;
  /** A GPU's runtime launches each stage itself, so it needs each kernel's layout. */
  readonly isGpu?: boolean;
}

/** The name of a stage's function on a GPU. */
export const entryOf = ({ name, stages }: Kernel, stage: number): string =>
  stages.length === 1 ? name : `${name}_S${stage}_${stages[stage].name}`;

/** Keeps user text from ending a one-line comment in any language. */
export const asComment = (text: string): string => text.replace(/[^ -~]|\\/g, "?").replaceAll("</", "< /");

/** The source lines from which something came, to stand above it as comments. */
export function sourceLines(positions: readonly SourcePosition[]): string[] {
  const sorted = positions.toSorted((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
  return [
    ...new Set(
      sorted.map(({ file, line, lineText }) => asComment(`${file}:${line}: ${lineText.trim().slice(0, 160)}`)),
    ),
  ];
}
