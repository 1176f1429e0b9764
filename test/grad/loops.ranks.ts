import { agrees, errorsOf } from "./differences.js";
import { inputsOf, loopCases } from "./loop-cases.js";

const CHOSEN = Object.keys(loopCases).filter((name) => /keeps|stencil|shard|grow|Cholesky|sparse/.test(name));

const wrongWhenSplit = (names, axis) =>
  names.filter((name) => !agrees(errorsOf(loopCases[name][0], inputsOf(name, axis))));

export const wrongGradients = () => [...wrongWhenSplit(CHOSEN, 0), ...wrongWhenSplit(CHOSEN.slice(0, 1), 1)];
