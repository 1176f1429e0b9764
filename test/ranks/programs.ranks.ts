import * as t from "tensorc";
import { outlines, randomProgram, seeds } from "../programs/generate.js";
import { putGuards } from "../support/guard-pages.js";

/** The titles of the programs that differ from their unsplit run, and how many were tried. */
export async function randomPrograms() {
  const target = t.zeros([]).device;
  const wrong = [];
  const tried = seeds(Number(process.env.PROGRAM_COUNT), 5);
  for (const seed of tried) {
    // Short axes leave shards uneven or empty.
    const sizes = seed % 4 === 0 ? undefined : [0, 1, 2, 3, 3, 5, 7, 10, 33];
    const dtypes = target === "webgpu" ? ["float32", "int32", "int64"] : undefined;
    const { title, inputs, run, expected } = randomProgram(seed + 1000 * t.world.size, {
      splits: true,
      sizes,
      dtypes,
      elements: 3000,
    });
    const removeGuards = target === "cpu" ? putGuards("after") : undefined;
    try {
      if (JSON.stringify(await outlines(t.jit(run)(...inputs()))) !== JSON.stringify(expected)) wrong.push(title);
    } catch (error) {
      wrong.push(`${title}: ${error.stack}`);
    }
    removeGuards?.();
  }
  return { wrong, ranSome: tried.length > 0 };
}
