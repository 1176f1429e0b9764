// onnxruntime-node as a contestant. The workload's Python file makes its model, and says which inputs go by which name.
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { readArray } from "../harness/arrays.js";
import { readJob, takePart } from "../harness/turns.js";

interface OnnxTensor {
  readonly type: string;
  readonly dims: readonly number[];
  readonly data: ReturnType<typeof readArray>;
}

type Values = Record<string, OnnxTensor>;

/** What is used of the package, whose own types are there only once a benchmark has installed it. */
interface Runtime {
  readonly Tensor: new (type: string, data: OnnxTensor["data"], dims: readonly number[]) => OnnxTensor;
  readonly InferenceSession: {
    create(path: string, options: object): Promise<{ run(feeds: Values): Promise<Values> }>;
  };
}

const { InferenceSession, Tensor } = createRequire(import.meta.url)("onnxruntime-node") as Runtime;
const job = readJob();
if (!job.onnx) throw new Error("the job names no model");
const { model, feeds, carried, steps } = job.onnx;
const session = await InferenceSession.create(model, {
  graphOptimizationLevel: "all",
  intraOpNumThreads: availableParallelism(),
  logSeverityLevel: 3,
});
const first: Values = Object.fromEntries(
  Object.entries(feeds).map(([name, stored]) => [name, new Tensor(stored.dtype, readArray(stored), stored.shape)]),
);

await takePart(job, async () => {
  const began = performance.now();
  let outputs = await session.run(first);
  for (let step = 1; step < steps; step++) {
    outputs = await session.run(Object.fromEntries(Object.entries(carried).map(([from, to]) => [to, outputs[from]])));
  }
  const milliseconds = performance.now() - began;
  const { type, dims, data } = outputs.result;
  return [milliseconds, { result: { dtype: type, shape: dims, data: () => Promise.resolve(data) } }];
});
