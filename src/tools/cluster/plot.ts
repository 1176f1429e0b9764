/** A scatter plot of clusters, as SVG. */
import { projectionOf } from "./projection.js";
import type { Clusters } from "./summary.js";

export interface Sample {
  readonly rows: readonly (readonly number[])[];
  readonly labels: readonly number[];
}

const [WIDTH, HEIGHT] = [800, 560];
const FRAME = { left: 84, right: WIDTH - 28, top: 60, bottom: HEIGHT - 62 };
const TICKS = 7;
/** Of a bold letter, as a share of the font's size. */
const LETTER_WIDTH = 0.6;

interface Scale {
  readonly ticks: readonly number[];
  pixel(value: number): string;
}

/** Fits values between two pixels with a margin, and puts ticks at round numbers. */
function scaleOf(values: readonly number[], from: number, to: number): Scale {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const margin = (most - least || Math.abs(most) || 1) / 20;
  const [low, span] = [least - margin, most - least + 2 * margin];
  const power = 10 ** Math.floor(Math.log10(span / TICKS));
  const step = power * ([1, 2, 5].find((factor) => span / (power * factor) <= TICKS) ?? 10);
  const ticks = Array.from({ length: TICKS + 1 }, (_, at) => (Math.ceil(low / step) + at) * step);
  return {
    ticks: ticks.filter((tick) => tick <= low + span).map((tick) => Number(tick.toPrecision(12))),
    pixel: (value) => (from + ((value - low) / span) * (to - from)).toFixed(1),
  };
}

/** Steps of the golden angle keep any number of hues apart. */
const colorOf = (cluster: number): string =>
  `hsl(${Math.round(cluster * 137.5 + 210) % 360}, 65%, ${cluster % 2 ? 52 : 42}%)`;

/** XML has no way to write most control characters. */
const escape = (text: string): string =>
  text.replace(/[\p{Cc}\ufffe\uffff]/gu, "?").replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

export function drawClusters(title: string, { names, sizes, centers }: Clusters, { rows, labels }: Sample): string {
  const { titles, place } = projectionOf(rows, names);
  const dots = rows.map((row, at) => place(row, labels[at]));
  const marks = centers.map((center, cluster) => place(center, cluster));
  const { left, right, top, bottom } = FRAME;
  const along = (axis: number): number[] => [...dots, ...marks].map((point) => point[axis]);
  const [across, up] = [scaleOf(along(0), left, right), scaleOf(along(1), bottom, top)];
  const pixels = ([x, y]: readonly number[]): string => `${across.pixel(x)} ${up.pixel(y)}`;
  const total = sizes.reduce((sum, size) => sum + size);
  const note = rows.length < total ? `${rows.length.toLocaleString("en")} rows shown` : "";
  const titleSize = Math.min(17, Math.floor((right - left) / (LETTER_WIDTH * title.length)));

  const grid = [
    ...across.ticks.map((tick) => `M${across.pixel(tick)} ${top}V${bottom}`),
    ...up.ticks.map((tick) => `M${left} ${up.pixel(tick)}H${right}`),
  ];
  const numbers = [
    ...across.ticks.map((tick) => `<text x="${across.pixel(tick)}" y="${bottom + 18}">${tick}</text>`),
    ...up.ticks.map((tick) => `<text x="${left - 8}" y="${up.pixel(tick)}" dy="4" text-anchor="end">${tick}</text>`),
  ];
  // A line of no length with round caps is the shortest way to write a dot.
  const clouds = centers.map((_, cluster) => {
    const own = new Set(dots.filter((_, at) => labels[at] === cluster).map((dot) => `M${pixels(dot)}h0`));
    return `<path d="${[...own].join("")}" stroke="${colorOf(cluster)}"/>`;
  });
  const badges = marks.map(
    (mark, cluster) =>
      `<g transform="translate(${pixels(mark)})"><title>cluster ${cluster}: ${sizes[cluster]} rows</title>` +
      `<circle r="11" fill="#fff" stroke="${colorOf(cluster)}" stroke-width="3"/><text y="4">${cluster}</text></g>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" height="${HEIGHT}" \
font-family="sans-serif" font-size="12" text-anchor="middle" fill="#222">
<title>${escape(title)}</title>
<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>
<text x="${left}" y="36" font-size="${titleSize}" font-weight="bold" text-anchor="start">${escape(title)}</text>
<text x="${right}" y="${HEIGHT - 18}" text-anchor="end" fill="#666">${note}</text>
<path d="${grid.join("")}" stroke="#e6e8ec"/>
<g fill="#666">${numbers.join("")}</g>
<text x="${(left + right) / 2}" y="${HEIGHT - 18}" font-size="14">${escape(titles[0])}</text>
<text transform="translate(24 ${(top + bottom) / 2}) rotate(-90)" font-size="14">${escape(titles[1])}</text>
<g stroke-width="${rows.length > 1000 ? 3.5 : 7}" stroke-linecap="round" opacity="0.75">
${clouds.join("\n")}
</g>
<g font-weight="bold">
${badges.join("\n")}
</g>
</svg>
`;
}
