/** `tensorc explain --html`: the plan as one page that loads nothing. */
import { drawFlow, lineKeys, splitClass } from "./drawing.js";
import type { Flow } from "./flow.js";
import { Markup, markup } from "./markup.js";
import { type FunctionReport, type Report, formatBytes, totalsOf } from "./report.js";

/** What the page shows of a function beyond its report. */
export interface Details {
  readonly flow: Flow;
  /** The code of each of the report's kernels. */
  code(kernel: number): string;
}

const STYLE = `
:root { color-scheme: light dark; --ink: light-dark(#1d2330, #e4e8f0); --paper: light-dark(#fff, #14171d);
  --faint: light-dark(#f3f5f8, #1e232c); --rule: light-dark(#c9cfd9, #3c4452); --lit: light-dark(#fff0b3, #4d4214); }
.replicated, .note { color: light-dark(#5b6472, #9aa4b4) } .split0 { color: light-dark(#0b62d6, #6cb0ff) }
.split1 { color: light-dark(#b84a00, #ffa45c) } .split2 { color: light-dark(#0a7a43, #5fd39a) }
.split3 { color: light-dark(#9a2bc0, #dc9cf5) }
body { margin: 0; font: 14px/1.45 system-ui, sans-serif; color: var(--ink); background: var(--paper) }
header { padding: 10px 18px; border-bottom: 1px solid var(--rule); display: flex; gap: 18px; align-items: baseline; flex-wrap: wrap }
h1 { font-size: 17px; margin: 0 auto 0 0 } h2 { font-size: 16px } h3 { font-size: 13px; margin: 18px 0 6px }
main { display: grid; grid-template-columns: minmax(0, 5fr) minmax(0, 6fr) }
#source { position: sticky; top: 0; max-height: 100vh; overflow: auto; border-right: 1px solid var(--rule) }
#source h3 { padding: 0 18px } #plan { padding: 0 18px 40px }
pre, code, td, summary, svg text, li { font: 12px/1.5 ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace }
ol { margin: 0; padding: 0 8px 16px 48px } li { white-space: pre-wrap; overflow-wrap: anywhere; min-height: 1.5em }
li::marker { color: #8891a0 } li.used { background: var(--faint) } li.lit, tr.lit, summary.lit { background: var(--lit) }
svg { max-width: 100%; height: auto; display: block; margin: auto } svg text { fill: currentColor } polygon { fill: #8891a0 }
path { fill: none; stroke: currentColor; stroke-width: 1.5 } rect { fill: var(--faint); stroke: var(--rule) }
.title { font-weight: bold; color: var(--ink) } .argument rect, .result rect { fill: var(--paper) }
.collective rect { stroke: #d6336c; stroke-width: 2 } .lit rect { fill: var(--lit) } svg a { text-decoration: none }
table { border-collapse: collapse } td { padding: 1px 16px 1px 0; vertical-align: top }
pre { background: var(--faint); padding: 10px; overflow: auto; max-height: 70vh } summary { cursor: pointer }
.warning { border-left: 3px solid #d6336c; padding-left: 8px }
@media (max-width: 900px) { main { display: block } #source { position: static; max-height: 50vh } }`;

const SCRIPT = `
const linked = [...document.querySelectorAll("[data-lines]")];
const keysOf = (element) => element?.dataset.lines.split(" ").filter(Boolean) ?? [];
addEventListener("mouseover", ({ target }) => {
  const own = target.closest("[data-lines]");
  const keys = keysOf(own);
  for (const other of linked) {
    const isAcross = other === own || other.matches("li") !== own?.matches("li");
    other.classList.toggle("lit", isAcross && keysOf(other).some((key) => keys.includes(key)));
  }
});
addEventListener("click", ({ target }) => {
  const link = target.closest("svg a");
  if (link) document.querySelector(link.getAttribute("href")).open = true;
});`;

const splitName = (split: number | null): string => (split === null ? "replicated" : `split ${split}`);
const section = (title: string, rows: readonly Markup[], body: Markup): Markup | false =>
  rows.length > 0 && markup`<h3>${title}</h3>${body}`;
const table = (title: string, rows: readonly Markup[]) => section(title, rows, markup`<table>${rows}</table>`);

function functionPart(report: FunctionReport, details: Details, ranks: number, files: string[], id: string): Markup {
  const values = report.values.map(
    ({ name, dtype, shape, split, isStored }) =>
      markup`<tr class="${splitClass(split)}"><td>${name}<td>${dtype}[${shape.join(", ")}]<td>${splitName(split)}<td>${isStored ? "" : "fused"}`,
  );
  const collectives = report.collectives.map(
    (one) =>
      markup`<tr data-lines="${lineKeys(one.lines, files)}"><td>${one.kind}<td>${one.values.join(", ")}<td>${formatBytes(one)}`,
  );
  const kernels = report.kernels.map(
    ({ name, lines }, at) =>
      markup`<details id="${id}-${at}"><summary data-lines="${lineKeys(lines, files)}">${name}</summary><pre>${details.code(at)}</pre></details>`,
  );
  return markup`<section><h2>${report.name}</h2>
<p>${totalsOf(report, ranks).map((line) => markup`${line}<br>`)}</p>
${report.warnings.map(({ reason }) => markup`<p class="warning">${reason}</p>`)}
${drawFlow(details.flow, report, files, id)}
${table("Collectives", collectives)}${table("Values", values)}${section("Kernels", kernels, markup`${kernels}`)}</section>`;
}

/** `read` gives the text of a source file. */
export function formatPage(
  file: string,
  { ranks, dims, functions, skipped }: Report,
  details: readonly Details[],
  read: (file: string) => string,
): string {
  const quoted = functions
    .flatMap(({ kernels, collectives }) => [...kernels, ...collectives])
    .flatMap(({ lines }) => lines);
  const files = [...new Set([file, ...quoted.map((line) => line.file)])];
  const used = new Set(lineKeys(quoted, files).split(" "));
  const listings = files.map((name, number) => {
    const rows = read(name)
      .trimEnd()
      .split(/\r\n|[\r\n\u2028\u2029]/)
      .map((text, at) => {
        const key = `${number}:${at + 1}`;
        return used.has(key) ? markup`<li class="used" data-lines="${key}">${text}</li>` : markup`<li>${text}</li>`;
      });
    return markup`<h3>${name}</h3><ol>${rows}</ol>`;
  });
  const splits = new Set([null, ...functions.flatMap(({ values }) => values.map(({ split }) => split))]);
  const sizes = Object.entries(dims).map(([name, size]) => `, ${name} = ${size.toLocaleString("en")}`);
  return markup`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${file}: the plan</title><style>${new Markup(STYLE)}</style>
<header><h1>${file}, on ${ranks === 1 ? "one rank" : `${ranks.toLocaleString("en")} ranks`}${sizes}</h1>
${[...splits].map((split) => markup`<span class="${splitClass(split)}">━ ${splitName(split)}</span>`)}</header>
<main><div id="source">${listings}</div><div id="plan">
${functions.map((report, at) => functionPart(report, details[at], ranks, files, `f${at}`))}
${skipped.map(({ reason }) => markup`<p class="warning">${reason}</p>`)}
</div></main><script>${new Markup(SCRIPT)}</script></html>
`.text;
}
