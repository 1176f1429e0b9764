// A session's thread: it loads a file, traces its functions, and compiles them.
import { register } from "node:module";
import { pathToFileURL } from "node:url";
import { MessageChannel, receiveMessageOnPort, workerData } from "node:worker_threads";
import { TracedTensor } from "../../compiler/trace/traced.js";
import { printExpr } from "../../ir/print.js";
import { faultOf, faultsIn } from "../faults.js";
import { moduleFor } from "./modules.js";
import { GENERATION, PROBE, type Reply, type Request, Signal, type WorkerData } from "./protocol.js";

const { port, signal, expectsEdits } = workerData as WorkerData;
const { port1: hooks, port2 } = new MessageChannel();
const probed = new Set<string>();
let generation = 0;

function notify(state: number): void {
  Atomics.store(signal, 0, state);
  Atomics.notify(signal, 0);
}

function probe(given: unknown, result = given): unknown {
  if (!(given instanceof TracedTensor)) return result;
  const { dtype, shape, split } = given.value;
  probed.add(
    `${dtype}[${shape.map(printExpr).join(", ")}], ${split === null ? "replicated" : `split on axis ${split}`}`,
  );
  return result;
}

async function examine({ output, ...subject }: Request): Promise<Pick<Reply, "faults" | "module">> {
  hooks.postMessage(subject.texts);
  try {
    const url = `${pathToFileURL(subject.path).href}?${GENERATION}=${generation++}`;
    const exports = (await import(url)) as Record<string, unknown>;
    const faults = faultsIn(exports, subject.path);
    const isSound = faults.every(({ severity }) => severity !== "error");
    return { faults, module: output && isSound ? await moduleFor(exports, subject, output) : undefined };
  } catch (cause) {
    return { faults: [faultOf(cause, subject.path)] };
  }
}

async function serve(request: Request): Promise<void> {
  probed.clear();
  const findings = await examine(request);
  const dependencies = new Set<string>();
  for (let sent; (sent = receiveMessageOnPort(hooks));) dependencies.add(sent.message as string);
  port.postMessage({ ...findings, dependencies: [...dependencies], probed: [...probed] } satisfies Reply);
  notify(Signal.replied);
}

// What the user's code prints is dropped here. Were it sent, the open stream would keep the host's process alive.
for (const stream of [process.stdout, process.stderr]) stream._writev = (_chunks, done) => done();
process.on("exit", () => notify(Signal.ended));
register("./session-hooks.js", import.meta.url, { data: { port: port2, expectsEdits }, transferList: [port2] });
Object.assign(globalThis, { [PROBE]: probe });
port.on("message", (request: Request) => void serve(request));
