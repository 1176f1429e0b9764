// node scripts/chart.mjs: draws docs/performance.svg from the tables of docs/performance.md that end in ratios.
import { readFileSync, writeFileSync } from "node:fs";
import { inRoot } from "./checkout.mjs";

const [WIDTH, LABELS, ROW, MARGIN] = [860, 370, 17, 46];
const [LEAST, MOST] = [0.25, 16];

const escaped = (text) => text.replaceAll("`", "").replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const xOf = (ratio) =>
  LABELS +
  ((WIDTH - LABELS - MARGIN) * Math.log(Math.min(Math.max(ratio, LEAST), MOST) / LEAST)) / Math.log(MOST / LEAST);

/** Each heading that has ratios under it, followed by those rows. */
function rowsOf(page) {
  return page.split(/^## /m).flatMap((section) => {
    const table = section
      .split("\n")
      .filter((line) => line.startsWith("|"))
      .map((line) =>
        line
          .split("|")
          .slice(1, -1)
          .map((cell) => cell.trim()),
      );
    const column = table[0]?.indexOf("ratio") ?? -1;
    const rows =
      column < 0
        ? []
        : table.slice(2).map((cells) => ({ title: cells[0], ratio: Number(cells[column].replace(",", "")) }));
    return rows.length > 0 ? [{ title: section.split("\n")[0] }, ...rows] : [];
  });
}

const rows = rowsOf(readFileSync(inRoot("docs/performance.md"), "utf8"));
const height = (rows.length + 4) * ROW;
const grid = [0.25, 0.5, 1, 2, 4, 8, 16].map(
  (ratio) =>
    `<path d="M${xOf(ratio).toFixed(1)} ${2.4 * ROW}V${height - ROW / 2}" stroke="${ratio === 1 ? "#555" : "#e2e2e2"}"/>` +
    `<text x="${xOf(ratio).toFixed(1)}" y="${2.1 * ROW}" text-anchor="middle">${ratio}</text>`,
);
const bars = rows.map(({ title, ratio }, at) => {
  const y = (at + 3.4) * ROW;
  if (ratio === undefined) return `<text x="8" y="${y.toFixed(1)}" font-weight="bold">${escaped(title)}</text>`;
  const [left, right] = [xOf(1), xOf(ratio)].sort((a, b) => a - b);
  return (
    `<text x="${LABELS - 10}" y="${y.toFixed(1)}" text-anchor="end">${escaped(title)}</text>` +
    `<rect x="${left.toFixed(1)}" y="${(y - 10).toFixed(1)}" width="${(right - left).toFixed(1)}" height="12" fill="${ratio < 1 ? "#d1603d" : "#2f7fb8"}"/>` +
    `<text x="${(right + 5).toFixed(1)}" y="${y.toFixed(1)}">${ratio}</text>`
  );
});
const caption = `<text x="${xOf(2).toFixed(1)}" y="${ROW}" text-anchor="middle">The fastest peer's time over ours: right of 1, tensorc is faster</text>`;
const head = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12" fill="#222">`;
writeFileSync(
  inRoot("docs/performance.svg"),
  [head, `<rect width="100%" height="100%" fill="white"/>`, caption, ...grid, ...bars, "</svg>\n"].join("\n"),
);
