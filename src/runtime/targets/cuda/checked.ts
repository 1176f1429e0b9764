import { TensorcError } from "../../../ir/error.js";
import type { Library } from "../../system/native-library.js";

/** A pointer to one of a library's own objects. */
export type Handle = bigint;
/** A parameter that the callee writes. */
export type Out<T> = [T | null];

export class CudaError extends TensorcError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** Binds functions that return a status, so that every status but 0 is thrown. */
export function checkedBinder(library: Library, describe: (status: number) => string) {
  return <Args extends unknown[]>(prototype: string): ((...args: Args) => void) => {
    const call = library.bind<(...args: Args) => number>(prototype);
    const name = prototype.slice("int ".length, prototype.indexOf("("));
    return (...args) => {
      const status = call(...args);
      if (status !== 0) throw new CudaError(`${name} failed: ${describe(status)}`, status);
    };
  };
}

/** What a call writes to its `Out` parameter. */
export function written<T>(call: (out: Out<T>) => void): T {
  const out: Out<T> = [null];
  call(out);
  return out[0] as T;
}

/** The text that a call writes to a buffer of `bytes`. */
export function writtenText(bytes: number, call: (buffer: Uint8Array) => void): string {
  const buffer = Buffer.alloc(bytes + 1);
  call(buffer);
  return buffer.toString("utf8", 0, buffer.indexOf(0));
}
