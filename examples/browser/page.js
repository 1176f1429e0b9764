/* global document */
// Clusters made-up points with the bundle of ../kmeans.tensor.ts, on WebGPU or else in JavaScript.
import { kmeans, tensor } from "./kmeans.tensor.js";

const [POINTS, CLUSTERS, MAX_STEPS] = [30_000, 8, 100];
const status = document.querySelector("#status");
const canvas = document.querySelector("canvas");

/** Clouds round an ellipse, the same at every visit. */
function makePoints() {
  let state = 1;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return Array.from({ length: POINTS }, (_, at) => {
    const angle = (2 * Math.PI * (at % CLUSTERS)) / CLUSTERS;
    return [450 + 310 * Math.cos(angle) + 36 * normal(), 280 + 170 * Math.sin(angle) + 30 * normal()];
  });
}

async function cluster(points, device) {
  const began = performance.now();
  const result = kmeans(tensor(points, { device }), tensor(points.slice(0, CLUSTERS), { device }), MAX_STEPS);
  const [centers, labels, steps] = await Promise.all([
    result.centers.toArray(),
    result.labels.data(),
    result.steps.item(),
  ]);
  return { device, centers, labels, steps, milliseconds: performance.now() - began };
}

function draw(points, { centers, labels }) {
  const context = canvas.getContext("2d");
  points.forEach(([x, y], at) => {
    context.fillStyle = `hsl(${(360 * Number(labels[at])) / CLUSTERS} 70% 60%)`;
    context.fillRect(x, y, 1.5, 1.5);
  });
  context.fillStyle = "white";
  for (const [x, y] of centers) {
    context.beginPath();
    context.arc(x, y, 6, 0, 2 * Math.PI);
    context.fill();
  }
}

const points = makePoints();
let fallback = "";
const result = await cluster(points, "webgpu").catch((error) => {
  fallback = ` WebGPU was passed over: ${error.reason ?? error.message}.`;
  return cluster(points, "js");
});
draw(points, result);
status.textContent =
  `${POINTS.toLocaleString("en")} points in ${CLUSTERS} clusters, on ${result.device}: ` +
  `${result.steps} steps in ${result.milliseconds.toFixed(0)} ms.${fallback}`;
status.dataset.centers = JSON.stringify(result.centers);
