// An optional chain must stay in one piece to cut itself short. So one with a call in it runs over links:
// `a?.f(x)` is `link(a).present?.member("f").call(at)(x).value`.
import type { Callable } from "./built-ins.js";
import { boundTo } from "./calls.js";
import { watchAll } from "./journal.js";
import type { Site } from "./positions.js";
import { isAbsent } from "./values.js";

class Link {
  constructor(
    readonly value: unknown,
    private readonly receiver?: unknown,
    private readonly name = "what is called here",
  ) {}

  get present(): this | undefined {
    return isAbsent(this.value) ? undefined : this;
  }

  member(key: PropertyKey): Link {
    const found = (this.value as Record<PropertyKey, unknown>)[key];
    return new Link(found, this.value, typeof key === "string" ? key : undefined);
  }

  privateMember(get: (owner: unknown) => unknown): Link {
    return new Link(get(this.value), this.value);
  }

  call(at: Site): Callable {
    return (...args) => new Link(boundTo(at, this.value, this.receiver, this.name)(...args));
  }
}

export const link = (value: unknown): Link => new Link(value);

/** A value that goes into a chain whose calls are JavaScript's own. */
export function exposed<T>(at: Site, value: T): T {
  watchAll([value], at);
  return value;
}
