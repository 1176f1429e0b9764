// `call`, `apply`, `bind` and proxies put one function in front of another. Staging looks through them.
import type { Call, Callable } from "./built-ins.js";
import { noteProxy, proxyOf } from "./containers.js";

const boundCalls = new WeakMap<object, Call>();

const { apply, bind, call } = Function.prototype;

/** Remembers what stands behind the result of a call. A function may be bound long before it is traced. */
export function noteWrapper({ fn, receiver, args }: Call, result: unknown): void {
  if (fn === bind)
    boundCalls.set(result as object, { fn: receiver as Callable, receiver: args[0], args: args.slice(1) });
  else if (fn === Proxy.revocable) noteProxy((result as { proxy: object }).proxy, args[0] as object, args[1] as object);
}

/** The call that this one only passes on, if there is one. */
export function callBehind({ fn, receiver, args }: Call): Call | undefined {
  if (fn === call || fn === apply || fn === Reflect.apply) {
    const [target, self, ...rest] = fn === Reflect.apply ? args : [receiver, ...args];
    if (typeof target !== "function") return undefined;
    return {
      fn: target as Callable,
      receiver: self,
      args: fn === call ? rest : Array.from((rest[0] ?? []) as unknown[]),
    };
  }
  const bound = boundCalls.get(fn);
  if (bound) return { ...bound, args: [...bound.args, ...args] };
  const proxy = proxyOf(fn);
  if (!proxy) return undefined;
  const { target, handler } = proxy;
  const trap = Reflect.get(handler, "apply") as Callable | undefined;
  return trap
    ? { fn: trap, receiver: handler, args: [target, receiver, [...args]] }
    : { fn: target as Callable, receiver, args };
}

export const isWrapper = (fn: object): boolean => boundCalls.has(fn) || proxyOf(fn) !== undefined;
