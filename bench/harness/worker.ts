// Our contestant. It calls the function that has the name of the workload's .tensor.ts file.
import { CsrMatrix, type Tensor, tensor, world } from "tensorc";
import { type StoredArray, readArray } from "./arrays.js";
import { type TimedCall, readJob, takePart } from "./turns.js";

type Outputs = Record<string, Tensor | CsrMatrix>;

const job = readJob();
const module = await import(`../workloads/${job.program}.tensor.js`);
const given = job.inputs.map(load);
// What `prepare` does, such as building a sparse matrix, is not timed.
const inputs = ((await module.prepare?.(...given)) ?? given) as unknown[];
const name = job.function ?? job.program.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
const compiled = module[name] as (...inputs: unknown[]) => Tensor | Outputs | Promise<Outputs>;

function load(input: StoredArray | number, at: number): Tensor | number {
  return typeof input === "number" ? input : tensor(readArray(input), { shape: input.shape, split: job.splits[at] });
}

/** What a call changes starts afresh for the next, in storage of its own. */
async function restoreInputs(): Promise<void> {
  for (const at of job.assigned) {
    (inputs[at] as Tensor).dispose();
    const restored = load(job.inputs[at], at) as Tensor;
    await restored.ready();
    inputs[at] = restored;
  }
}

/** A sparse matrix is compared by its row offsets. */
const denseOf = (output: Tensor | CsrMatrix): Tensor => (output instanceof CsrMatrix ? output.indptr : output);

const timeCall: TimedCall = async () => {
  await restoreInputs();
  const began = performance.now();
  const result = await compiled(...inputs);
  const outputs = (typeof result.ready === "function" ? { result } : result) as Outputs;
  for (const output of Object.values(outputs)) await output.ready();
  const milliseconds = performance.now() - began;
  return [milliseconds, Object.fromEntries(Object.entries(outputs).map(([key, output]) => [key, denseOf(output)]))];
};

await takePart(job, timeCall, world.rank === 0);
