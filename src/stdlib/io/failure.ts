/** Puts errors in the user's terms, and says where they arose. */
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { TensorcError } from "../../ir/error.js";
import { describe } from "../../runtime/arrays/format.js";

const MAX_LISTED = 20;

/** Runs `work`, and puts `place` before the reason of any error that lies in the input or the system. */
export async function within<T>(place: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof TensorcError) throw new TensorcError(`${place}: ${error.reason}`, undefined, error.hint);
    const known = getSystemErrorMap().get((error as NodeJS.ErrnoException | undefined)?.errno ?? 0);
    if (!known) throw error;
    throw Object.assign(new TensorcError(`${place}: ${known[1]}`), { code: known[0] });
  }
}

export const pathOf = (path: string | URL): string => (typeof path === "string" ? path : fileURLToPath(path));

export function listNames(names: readonly string[]): string {
  const listed = names.slice(0, MAX_LISTED).map(describe).join(", ");
  return names.length > MAX_LISTED ? `${listed} and ${names.length - MAX_LISTED} more` : listed;
}
