/** Draws a function's flow as SVG. */
import dagre from "@dagrejs/dagre";
import type { Flow, FlowBox } from "./flow.js";
import { type Markup, markup } from "./markup.js";
import { type FunctionReport, type Line, formatBytes } from "./report.js";

/** Of the monospaced font, in pixels. */
const [LETTER, LINE, PADDING] = [7.3, 16, 7];
const MAX_LETTERS = 44;
const SPLIT_COLOURS = 4;

export const splitClass = (split: number | null): string =>
  split === null ? "replicated" : `split${split % SPLIT_COLOURS}`;

/** What ties a part of the page to the rows of the source that it came from. */
export const lineKeys = (lines: readonly Line[], files: readonly string[]): string =>
  lines.map(({ file, line }) => `${files.indexOf(file)}:${line}`).join(" ");

const cut = (text: string): string => (text.length > MAX_LETTERS ? `${text.slice(0, MAX_LETTERS - 1)}…` : text);

function contentOf({ kind, step = 0, tensors, loop }: FlowBox, { kernels, collectives, loops }: FunctionReport) {
  const collective = kind === "collective" ? collectives[step] : undefined;
  const kernel = kind === "kernel" ? kernels[step] : undefined;
  const title = collective ? `${collective.kind}: ${formatBytes(collective)}` : (kernel?.name ?? kind);
  const loopLine = loop === null ? undefined : loops[loop].lines.at(0)?.line;
  const rows = [
    { text: title, style: "title" },
    ...(loop === null ? [] : [{ text: loopLine ? `in the loop at line ${loopLine}` : "in a loop", style: "note" }]),
    ...tensors.map(({ name, type, split }) => ({ text: name ? `${name}: ${type}` : type, style: splitClass(split) })),
  ].map(({ text, style }) => ({ text: cut(text), style }));
  const width = Math.max(...rows.map(({ text }) => text.length)) * LETTER + 2 * PADDING;
  return { rows, lines: (collective ?? kernel)?.lines ?? [], width, height: rows.length * LINE + 2 * PADDING };
}

/** A kernel's box links to `#${id}-${step}`. */
export function drawFlow(
  { boxes, arrows }: Flow,
  report: FunctionReport,
  files: readonly string[],
  id: string,
): Markup {
  const graph = new dagre.graphlib.Graph().setGraph({ nodesep: 18, ranksep: 30, edgesep: 10, marginx: 4, marginy: 4 });
  const contents = boxes.map((box) => contentOf(box, report));
  contents.forEach(({ width, height }, at) => graph.setNode(String(at), { width, height }));
  for (const { from, to } of arrows) graph.setEdge(String(from), String(to), {});
  dagre.layout(graph);

  const paths = arrows.map(({ from, to, split }) => {
    const points = (graph.edge(String(from), String(to)) as { points: { x: number; y: number }[] }).points;
    const [first, ...rest] = points.map(({ x, y }) => [Math.round(x), Math.round(y)]);
    const curves = rest.map((point, at) => {
      const next = rest.at(at + 1);
      return next ? `Q${point.join()} ${(point[0] + next[0]) / 2},${(point[1] + next[1]) / 2}` : `L${point.join()}`;
    });
    return markup`<path class="${splitClass(split)}" d="M${first.join()}${curves}" marker-end="url(#${id}-tip)"/>`;
  });
  const shapes = contents.map(({ rows, lines, width, height }, at) => {
    const { x, y } = graph.node(String(at)) as { x: number; y: number };
    const { kind, step } = boxes[at];
    const texts = rows.map(
      ({ text, style }, row) =>
        markup`<text class="${style}" x="${PADDING}" y="${PADDING + 12 + row * LINE}">${text}</text>`,
    );
    const place = `translate(${Math.round(x - width / 2)},${Math.round(y - height / 2)})`;
    const shape = markup`<g class="${kind}" data-lines="${lineKeys(lines, files)}" transform="${place}"><rect width="${Math.ceil(width)}" height="${height}" rx="5"/>${texts}</g>`;
    return kind === "kernel" ? markup`<a href="#${id}-${step}">${shape}</a>` : shape;
  });
  const { width = 0, height = 0 } = graph.graph() as { width?: number; height?: number };
  return markup`<svg viewBox="0 0 ${Math.ceil(width)} ${Math.ceil(height)}" width="${Math.ceil(width)}" role="img" aria-label="The steps of ${report.name}">
<marker id="${id}-tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="5" markerHeight="5" orient="auto"><polygon points="0,0 8,4 0,8"/></marker>
${paths}${shapes}</svg>`;
}
