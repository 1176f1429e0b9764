// The webgpu target beside TensorFlow.js and jax-js, in turns on one adapter. A call ends when one element is read.
import { slice, tensor } from "tensorc";
import { median, verdict } from "../harness/report.js";

const ROUNDS = 7;
/** A contestant that is slower than this is timed only once. */
const SLOW_MILLISECONDS = 3000;
const device = "webgpu";

// tensorc goes first, since it points Vulkan at a software driver where there is no GPU.
await tensor([0], { device }).ready();
const { create, globals } = await import("webgpu");
const gpu = create([]) as GPU;
Object.assign(globalThis, globals);
Object.defineProperty(globalThis, "navigator", { value: { gpu, userAgent: "" } });
const tf = await import("@tensorflow/tfjs-core");
await import("@tensorflow/tfjs-backend-webgpu");
await tf.setBackend(device);
const { init, defaultDevice, jit, numpy: np } = await import("@jax-js/jax");
await init(device);
defaultDevice(device);

const { javascriptWorkloads } = await import("./programs/javascript-peers.js");

const { info } = (await gpu.requestAdapter()) as GPUAdapter;
console.log(`webgpu, on ${info.device || info.description}${info.isFallbackAdapter ? ", a software adapter" : ""}`);

for (const { title, shapes, ...functions } of javascriptWorkloads) {
  const data = shapes.map((shape) => Float32Array.from({ length: shape.reduce((a, b) => a * b) }, Math.random));
  const [ourInputs, tfInputs, jaxInputs] = [
    data.map((values, at) => tensor(values, { shape: shapes[at], device })),
    data.map((values, at) => tf.tensor(values, shapes[at])),
    data.map((values, at) => np.array(values, { shape: shapes[at] })),
  ];
  const corner = shapes[0].map(() => 0);
  const compiled = jit(functions.jax);
  const contestants: Record<string, () => Promise<number>> = {
    tensorc: async () => Number(await slice(functions.ours(...ourInputs), ...corner).item()),
    async "TensorFlow.js"() {
      const element = tf.tidy(() =>
        tf.slice(
          functions.tf(...tfInputs),
          corner,
          corner.map(() => 1),
        ),
      );
      return (await element.data().finally(() => element.dispose()))[0];
    },
    "jax-js": async () =>
      (
        await compiled(...jaxInputs.map((input) => input.ref))
          .slice(...corner)
          .data()
      )[0],
  };
  const results = Object.entries(contestants).map(([name, call]) => ({
    name,
    call,
    answer: NaN,
    times: [] as number[],
  }));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const result of results.filter(({ times }) => !times.some((time) => time > SLOW_MILLISECONDS))) {
      const began = performance.now();
      result.answer = await result.call();
      if (round > 0) result.times.push(performance.now() - began);
    }
  }
  const [ours, ...peers] = results.map(({ times }) => median(times));
  const agree = results.every(({ answer }) => Math.abs(answer - results[0].answer) <= 1e-3 * (1 + Math.abs(answer)));
  const ratio = Math.min(...peers) / ours;
  console.log(`  ${title}: ${results.map(({ name, times }) => `${name} ${median(times).toFixed(1)} ms`).join(", ")}`);
  console.log(
    agree ? `    ${ratio.toFixed(2)} against the faster peer (goal 1: ${verdict(ratio >= 1)})` : "    DISAGREES",
  );
  if (!agree) process.exitCode = 1;
}
// The peers keep their devices, and with them the process, alive.
process.exit();
