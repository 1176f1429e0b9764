/** A picture of how the loss fell. */
import { checkOptions } from "../../runtime/tensors/options.js";
import { requireThat } from "../settings.js";
import type { History } from "./options.js";

const [WIDTH, HEIGHT] = [720, 400];
const PLOT = { left: 64, right: 696, top: 52, bottom: 348 };
const COLORS = { step: "#a9c4e4", epoch: "#17508f", grid: "#e4e7eb", text: "#30363d" };

const escaped = (text: string): string =>
  text.replace(/\p{Cc}/gu, " ").replace(/[<>&"']/g, (unsafe) => `&#${unsafe.charCodeAt(0)};`);

/** Round numbers that span the range. */
function ticksOver(low: number, high: number, leastGap = 0): number[] {
  const rough = Math.max((high - low) / 6, leastGap) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / gap);
  const length = Math.max(Math.ceil(high / gap) - first, 1) + 1;
  return Array.from({ length }, (_, at) => Number(((first + at) * gap).toPrecision(12)));
}

/** Maps the span of the ticks onto a span of the picture. */
const scaleOf =
  (ticks: readonly number[], from: number, to: number) =>
  (value: number): string =>
    (from + ((value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0])) * (to - from)).toFixed(1);

/** The means of runs of steps, so that a long history has no more points than the picture has room for. */
function thinned(losses: readonly number[]): (readonly [step: number, loss: number])[] {
  const run = Math.ceil(losses.length / (PLOT.right - PLOT.left));
  return Array.from({ length: Math.ceil(losses.length / run) || 0 }, (_, at) => {
    const some = losses.slice(at * run, (at + 1) * run);
    return [at * run + (some.length + 1) / 2, some.reduce((a, b) => a + b) / some.length] as const;
  });
}

const label = (x: number | string, y: number | string, anchor: string, text: string, more = ""): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}"${more}>${escaped(text)}</text>`;

/**
 * The text of an SVG picture of a history: the loss of the steps, and each epoch's mean at its middle.
 * @example lossCurve({ loss: [1], stepLoss: [1.5, 0.5], epochEnds: [2] }, { title: "Iris" }).startsWith("<svg") // true
 */
export function lossCurve(history: History, options: { readonly title?: string } = {}): string {
  checkOptions("lossCurve", options, ["title"]);
  const { loss, stepLoss, epochEnds } = (history as History | undefined) ?? ({} as History);
  const isHistory = [loss, stepLoss, epochEnds].every((list) => Array.isArray(list) && list.every(Number.isFinite));
  requireThat(isHistory, "the first argument of lossCurve", "the history that train gives", history);
  const title = String(options.title ?? "Training loss");
  const steps = thinned(stepLoss);
  const epochs = loss.map((mean, at) => [((epochEnds[at - 1] ?? 0) + 1 + epochEnds[at]) / 2, mean] as const);
  const heights = [...steps, ...epochs].map(([, height]) => height);
  const across = ticksOver(0, stepLoss.length, 1);
  const up = ticksOver(
    heights.reduce((a, b) => Math.min(a, b), 0),
    heights.reduce((a, b) => Math.max(a, b), 0),
  );
  const [x, y] = [scaleOf(across, PLOT.left, PLOT.right), scaleOf(up, PLOT.bottom, PLOT.top)];
  const line = (points: typeof steps, color: string, width: number): string => {
    const list = points.map(([step, height]) => `${x(step)},${y(height)}`).join(" ");
    return `<polyline points="${list}" fill="none" stroke="${color}" stroke-width="${width}" stroke-linejoin="round"/>`;
  };
  const key = (left: number, color: string, text: string): string =>
    `<path d="M${left} 26h20" stroke="${color}" stroke-width="3"/>${label(left + 26, 30, "start", text)}`;
  const dots = epochs.length <= 30 ? epochs : [];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" font-family="sans-serif" font-size="13" fill="${COLORS.text}">`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    label(PLOT.left, 30, "start", title, ' font-size="16" font-weight="bold"'),
    key(PLOT.right - 190, COLORS.step, "step"),
    key(PLOT.right - 112, COLORS.epoch, "epoch mean"),
    ...up.map((tick) => `<path d="M${PLOT.left} ${y(tick)}H${PLOT.right}" stroke="${COLORS.grid}"/>`),
    ...up.map((tick) => label(PLOT.left - 8, y(tick), "end", String(tick), ' dy="4"')),
    ...across.map((tick) => label(x(tick), PLOT.bottom + 20, "middle", tick.toLocaleString("en"))),
    label((PLOT.left + PLOT.right) / 2, HEIGHT - 10, "middle", "step"),
    label(-(PLOT.top + PLOT.bottom) / 2, 18, "middle", "loss", ' transform="rotate(-90)"'),
    line(steps, COLORS.step, 1),
    line(epochs, COLORS.epoch, 2),
    ...dots.map(([step, mean]) => `<circle cx="${x(step)}" cy="${y(mean)}" r="3.5" fill="${COLORS.epoch}"/>`),
    "</svg>\n",
  ].join("\n");
}
