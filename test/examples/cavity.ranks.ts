import { world, zeros } from "tensorc";
import { advance } from "../../examples/cavity.tensor.js";

/** Five steps on 60 × 60 cells: the fields, and the bytes that this rank sent in each step. */
function run(comm) {
  const fields = [0, 1, 2].map(() => zeros([62, 62], { dtype: "float64", split: 0, comm }));
  const before = world.stats().bytesSent;
  advance(...fields, 0.01, 0.004, 5);
  const bytesPerStep = (world.stats().bytesSent - before) / 5;
  return { bytesPerStep, elements: fields.flatMap((field) => [...field.dataSync()]) };
}

export const togetherAndAlone = () => ({ together: run(world), alone: run(world.split(world.rank)) });
