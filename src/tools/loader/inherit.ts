import { syncBuiltinESMExports } from "node:module";
import threads, { type WorkerOptions } from "node:worker_threads";

/** Makes `fork` and `Worker` load TypeScript, as they would if Node had been started with `--import tensorc/register`. */
export function handLoaderDown(): void {
  // The build puts every entry point and chunk in one folder.
  const flag = `--import=${new URL("register.js", import.meta.url).href}`;
  process.execArgv.push(flag);
  // A worker takes the flags that Node was really started with, whatever `process.execArgv` says by now.
  threads.Worker = new Proxy(threads.Worker, {
    construct(Worker, [file, options]: [string | URL, WorkerOptions?], subclass): object {
      const start = (execArgv: string[]): object =>
        Reflect.construct(Worker, [file, { ...options, execArgv }], subclass) as object;
      if (options?.execArgv) return start(options.execArgv);
      try {
        return start(process.execArgv);
      } catch (error) {
        // Flags of the whole process, such as V8's, are refused here. They hold for the worker anyway.
        if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_INVALID_EXEC_ARGV") throw error;
        return start([flag]);
      }
    },
  });
  syncBuiltinESMExports();
}
