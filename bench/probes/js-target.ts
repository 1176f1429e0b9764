// The js target beside TensorFlow.js's plain CPU back end, in turns in one process.
import "@tensorflow/tfjs-backend-cpu";
import * as tf from "@tensorflow/tfjs-core";
import { tensor } from "tensorc";
import { median, verdict } from "../harness/report.js";
import { javascriptWorkloads } from "./programs/javascript-peers.js";

const [GOAL, ROUNDS] = [2, 5];

console.log("js-target, beside TensorFlow.js on its cpu back end");
for (const { title, shapes, ...functions } of javascriptWorkloads) {
  const data = shapes.map((shape) => Float32Array.from({ length: shape.reduce((a, b) => a * b) }, Math.random));
  const ourInputs = data.map((values, at) => tensor(values, { shape: shapes[at], device: "js" }));
  const tfInputs = data.map((values, at) => tf.tensor(values, shapes[at]));
  const calls: (() => { dataSync(): ArrayLike<number | bigint> })[] = [
    () => functions.ours(...ourInputs),
    () => tf.tidy(() => functions.tf(...tfInputs)),
  ];
  const [ours, theirs] = calls.map((call) => Number(call().dataSync()[0]));
  const times = calls.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    calls.forEach((call, at) => {
      const began = performance.now();
      const result = call();
      times[at].push(performance.now() - began);
      if (result instanceof tf.Tensor) result.dispose();
    });
  }
  const [ourTime, theirTime] = times.map(median);
  const agrees = Math.abs(ours - theirs) <= 1e-3 * (1 + Math.abs(theirs));
  const outcome = agrees
    ? `${(theirTime / ourTime).toFixed(2)} (goal ${GOAL}: ${verdict(theirTime >= GOAL * ourTime)})`
    : "DISAGREES";
  console.log(`  ${title}: ${ourTime.toFixed(1)} ms beside ${theirTime.toFixed(1)} ms, ${outcome}`);
  if (!agrees) process.exitCode = 1;
}
