/** Outside `.tensor.ts` files, `x[0]` would be `undefined`, and `x[0] = 1` would change no element, without a word. */
import { TensorcError } from "../../ir/error.js";
import { refuseUncompiledCaller } from "../system/uncompiled.js";

/** How a number, NumPy's text or a tensor starts when it is made a key. No member's name does. */
const SUBSCRIPT = /^(?:[-+\d:.\s]|None\b|Tensor )/;

function refuseSubscript(key: string | symbol): void {
  if (typeof key !== "string" || !SUBSCRIPT.test(key)) return;
  refuseUncompiledCaller();
  throw new TensorcError(
    "brackets work on tensors only in .tensor.ts files, and not after ?. there. " +
      "Read with slice(x, ...subscripts), and assign with x.set(value, ...subscripts)",
  );
}

/** The end of a tensor's chain of prototypes. Only a key that no member has gets this far, so members cost no more. */
export const refusingBrackets: object = new Proxy(
  {},
  {
    get(target, key, receiver): unknown {
      refuseSubscript(key);
      return Reflect.get(target, key, receiver);
    },
    set(target, key, value, receiver): boolean {
      refuseSubscript(key);
      return Reflect.set(target, key, value, receiver);
    },
  },
);
