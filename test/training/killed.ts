// Trains with a checkpoint at every step, says when each is there, and at the end prints what it has come to.
import { train } from "tensorc";
import { problem, weightsOf } from "./problem.js";

const options = problem({
  epochs: 10,
  saveDir: process.argv[2],
  saveOnStep: () => true,
  resume: true,
  onStatus: ({ kind, step }) => kind === "saved" && console.log(step),
});
console.log(JSON.stringify([await train(options), weightsOf(options.model)]));
