// Clusters the ZIP codes of the United States by location, and draws them as out/zip-codes.svg.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { csvParse } from "d3-dsv";
import { tensor } from "tensorc";
import { kmeans } from "./kmeans.tensor.js";
import { type Location, drawMap } from "./zip-codes-map.js";

const CLUSTERS = 12;
const MAX_STEPS = 300;

function readDataset(name: string): string {
  const entry = createRequire(import.meta.url).resolve("vega-datasets");
  return readFileSync(join(dirname(entry), "..", "data", name), "utf8");
}

const zipCodes = csvParse(readDataset("zipcodes.csv"), ({ longitude, latitude, city, state }) => ({
  // Guam and its neighbours go west of Hawaii, not east of Maine.
  location: [Number(longitude) - (Number(longitude) > 0 ? 360 : 0), Number(latitude)] as Location,
  place: `${city}, ${state}`,
}));
const locations = zipCodes.map(({ location }) => location);

// The codes run from east to west, so evenly spaced ones make a fair start.
const spaced = Array.from({ length: CLUSTERS }, (_, i) => Math.floor(((i + 0.5) * locations.length) / CLUSTERS));
const points = tensor(locations);
const start = tensor(spaced.map((row) => locations[row]));

async function timedKmeans() {
  const began = performance.now();
  const result = kmeans(points, start, MAX_STEPS);
  await result.centers.ready();
  return { ...result, milliseconds: (performance.now() - began).toFixed(1) };
}

const firstCall = await timedKmeans();
const result = await timedKmeans();

const labels = Array.from(await result.labels.data(), Number);
const clusters = ((await result.centers.toArray()) as unknown as Location[]).map((center, label) => {
  const members = zipCodes.filter((_, row) => labels[row] === label);
  const distance = ([x, y]: Location) => Math.hypot(x - center[0], y - center[1]);
  const nearest = members.reduce((a, b) => (distance(b.location) < distance(a.location) ? b : a));
  return { center, name: nearest.place, locations: members.map(({ location }) => location) };
});

const title = `${zipCodes.length.toLocaleString("en")} ZIP codes in ${CLUSTERS} clusters`;
mkdirSync("out", { recursive: true });
writeFileSync("out/zip-codes.svg", drawMap(title, clusters, JSON.parse(readDataset("us-10m.json"))));

const row = (cells: string[], place: string) => `${cells.map((cell) => cell.padStart(11)).join("")}  ${place}`;
console.log(`${title}\n\n${row(["longitude", "latitude", "ZIP codes"], "nearest to the centre")}`);
for (const { center, locations, name } of clusters) {
  console.log(row([...center.map((degrees) => degrees.toFixed(4)), `${locations.length}`], name));
}
console.log(`
inertia  ${Number(await result.inertia.item()).toFixed(0)} after ${await result.steps.item()} steps
target   ${result.centers.device}
time     ${result.milliseconds} ms (${firstCall.milliseconds} ms for the first call, which compiles)
map      out/zip-codes.svg`);
