// Flow in a lid-driven cavity, drawn as out/cavity.svg: tensorc run examples/cavity.ts [-n RANKS] [-- CELLS [TIME]]
import { mkdirSync, writeFileSync } from "node:fs";
import { world, zeros } from "tensorc";
import { drawFlow } from "./cavity-picture.js";
import { advance } from "./cavity.tensor.js";

const REYNOLDS = 100;

/** `u` on the vertical centre line of the steady flow, from Ghia, Ghia and Shin (1982), table I. */
const PUBLISHED = [
  { y: 0.9766, u: 0.84123 },
  { y: 0.9531, u: 0.68717 },
  { y: 0.8516, u: 0.23151 },
  { y: 0.7344, u: 0.00332 },
  { y: 0.6172, u: -0.13641 },
  { y: 0.4531, u: -0.2109 },
  { y: 0.2813, u: -0.15662 },
  { y: 0.1016, u: -0.06434 },
];

const cells = Number(process.argv[2] ?? 64);
const time = Number(process.argv[3] ?? 20);
if (!(cells >= 4 && cells % 2 === 0 && time > 0))
  throw new Error("CELLS must be even and at least 4, and TIME positive");

// Explicit steps are stable while neither diffusion nor the lid's speed outruns them.
const viscosity = 1 / REYNOLDS;
const longestStep = Math.min(1 / (4 * viscosity * cells ** 2), 2 * viscosity);
const steps = Math.ceil(time / (0.8 * longestStep));

const [u, v, p] = Array.from({ length: 3 }, () => zeros([cells + 2, cells + 2], { dtype: "float64", split: 0 }));
const sentBefore = world.stats().bytesSent;
advance(u, v, p, viscosity, time / steps, steps);
const sent = world.stats().bytesSent - sentBefore;

// All ranks take part in reading a split tensor.
const flow = { u: await u.toArray(), v: await v.toArray() } as { u: number[][]; v: number[][] };

function onCenterLine(y: number): number {
  const place = y * cells + 0.5;
  const row = Math.floor(place);
  return (row + 1 - place) * flow.u[row][cells / 2] + (place - row) * flow.u[row + 1][cells / 2];
}

if (world.rank === 0) {
  const title = `Lid-driven cavity at Reynolds number ${REYNOLDS}`;
  const details = `${cells} × ${cells} cells, ${steps} steps to time ${time}`;
  mkdirSync("out", { recursive: true });
  writeFileSync("out/cavity.svg", drawFlow(title, details, flow));

  const row = (...columns: string[]) => columns.map((column) => column.padStart(12)).join("");
  console.log(`${title}: ${details}\n\n${row("height", "u", "Ghia et al.")}`);
  for (const { y, u } of PUBLISHED) console.log(row(y.toFixed(4), onCenterLine(y).toFixed(5), u.toFixed(5)));
  console.log(`
target   ${u.device}, on ${world.size} ${world.size === 1 ? "rank" : "ranks"}
sent     ${Math.round(sent / steps)} bytes a step by rank 0, where a field has ${8 * u.size}
picture  out/cavity.svg`);
}
