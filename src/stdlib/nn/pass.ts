/** What `train` and `evalModel` tell the layers while they trace a forward pass. */
import type { Key } from "../random/keyed.js";

export class ForwardPass {
  #draws = 0;

  /** A pass that trains has a key for its random numbers. */
  constructor(private readonly key?: Key) {}

  get isTraining(): boolean {
    return this.key !== undefined;
  }

  nextKey(): Key | undefined {
    return this.key && [...this.key, this.#draws++];
  }
}

let active: ForwardPass | undefined;

export const currentPass = (): ForwardPass | undefined => active;

export function during<T>(pass: ForwardPass, action: () => T): T {
  const outer = active;
  active = pass;
  try {
    return action();
  } finally {
    active = outer;
  }
}
