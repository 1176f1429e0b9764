// Tracing runs the user's code, which may print, loop or exit, and it loads asynchronously, while TypeScript's plugins
// must answer at once. So it happens on a thread of its own, for which the plugin waits.
import { MessageChannel, type MessagePort, Worker, receiveMessageOnPort } from "node:worker_threads";
import { displayPath } from "../paths.js";
import { type Reply, type Request, Signal, type WorkerData } from "./protocol.js";

/** Node never unloads a module, so a thread that has served so many requests is replaced. */
const MAX_REQUESTS = 500;

interface Thread {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly signal: Int32Array;
  requests: number;
}

export class Session {
  #thread: Thread | undefined;

  constructor(private readonly options: { readonly patienceSeconds: number; readonly expectsEdits: boolean }) {}

  /** Lets the thread get ready while the caller does something else. */
  start(): void {
    this.#thread ??= this.#spawn();
  }

  ask(request: Request): Reply {
    const thread = (this.#thread ??= this.#spawn());
    const { port, signal } = thread;
    const { patienceSeconds } = this.options;
    Atomics.compareExchange(signal, 0, Signal.replied, Signal.busy);
    port.postMessage(request);
    const outcome = Atomics.wait(signal, 0, Signal.busy, 1000 * patienceSeconds);
    const reply = receiveMessageOnPort(port)?.message as Reply | undefined;
    if (!reply || ++thread.requests === MAX_REQUESTS) {
      void thread.worker.terminate();
      this.#thread = undefined;
    }
    if (reply) return reply;
    const problem = outcome === "timed-out" ? `took more than ${patienceSeconds} s` : "ended the process";
    const reason = `loading and tracing ${displayPath(request.path)} ${problem}`;
    return { faults: [{ reason, isForeign: true, severity: "error" }], dependencies: [], probed: [] };
  }

  #spawn(): Thread {
    const { port1: port, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const workerData: WorkerData = { port: port2, signal, expectsEdits: this.options.expectsEdits };
    // The build puts every entry point in one folder.
    const worker = new Worker(new URL("session-worker.js", import.meta.url), {
      workerData,
      transferList: [port2],
      execArgv: [],
      stdout: true,
      stderr: true,
    });
    // `ask` reports a thread that is gone.
    worker.on("error", () => undefined).unref();
    return { worker, port, signal, requests: 0 };
  }
}
