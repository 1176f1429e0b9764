import { vi } from "vitest";
import { load } from "../language/load.js";

/** The function `f` with these parameters and this body, which starts on line 2. */
export const compile = (parameters, body) => load(`export function f(${parameters}) {\n${body}\n}`).f;

/** What `action` gives, and the place and first line of each warning that it prints. */
export function withWarnings(action) {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  try {
    return { result: action(), warnings: warn.mock.calls.map(([text]) => text.split("\n")[0]) };
  } finally {
    warn.mockRestore();
  }
}
