import { ffi } from "../../system/native-library.js";
import { type ErrorRef, type LlvmApi, type Out, type Ref, registerHandler, takeError } from "./llvm-api.js";

/** A linked `void @name(ptr %args)`. */
export type NativeKernel = (args: Float64Array) => void;
export type Link = (objects: readonly Uint8Array[], symbols: readonly string[]) => NativeKernel[];

/**
 * Gives the function that loads a module's object files into this process. Each module gets a JIT of its own: that keeps equal
 * symbol names apart, and lets its code be unmapped once its kernels are collected.
 */
export function createLinker(api: LlvmApi): Link {
  const kernelType = ffi().proto("void", ["void *"]);
  const dispose = (jit: Ref) => takeError(api, api.disposeJit(jit));
  const unreachable = new FinalizationRegistry(dispose);
  const owners = new WeakMap<NativeKernel, object>();

  // A look-up only says that it failed. The cause, such as a missing symbol, goes to the session's reporter.
  const causes: (string | undefined)[] = [];
  const onError = registerHandler((_, error) => causes.push(takeError(api, error)));

  function check(error: ErrorRef): void {
    const failure = takeError(api, error);
    if (failure) throw new Error(`LLVM cannot link the kernel: ${[...causes.splice(0), failure].join("; ")}`);
  }

  function obtain(call: (result: Out) => ErrorRef): Ref {
    const result: Out = [null];
    check(call(result));
    return result[0] as Ref;
  }

  function load(jit: Ref, objects: readonly Uint8Array[], symbols: readonly string[]): NativeKernel[] {
    const dylib = api.getMainDylib(jit);
    api.setErrorReporter(api.getExecutionSession(jit), onError, null);
    const processSymbols = obtain((result) => api.createProcessGenerator(result, api.getGlobalPrefix(jit), null, null));
    api.addGenerator(dylib, processSymbols);
    for (const object of objects)
      check(api.addObjectFile(jit, dylib, api.createMemoryBuffer(object, object.length, "kernel")));
    return symbols.map((symbol) => {
      const address = obtain((result) => api.lookup(jit, result, symbol));
      return ffi().decode(address, kernelType) as NativeKernel;
    });
  }

  return (objects, symbols) => {
    const jit = obtain((result) => api.createJit(result, null));
    try {
      const kernels = load(jit, objects, symbols);
      const owner = {};
      for (const kernel of kernels) owners.set(kernel, owner);
      unreachable.register(owner, jit);
      return kernels;
    } catch (error) {
      dispose(jit);
      throw error;
    }
  };
}
