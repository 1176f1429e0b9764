/** Plugins write rewritten files out, and those outlive releases. So a format that was once run is always run. */
import { TensorcError } from "../../ir/error.js";
import { noteCompiledFile } from "../../runtime/system/uncompiled.js";

/** It rises whenever rewritten code comes to need something that older releases lack. */
export const STAGING_FORMAT = 2;

/** The first call of a rewritten file. */
export function requireFormat(format: number, file: string): void {
  noteCompiledFile(file);
  if (format <= STAGING_FORMAT) return;
  const reason = `${file} was built in staging format ${format}, but this tensorc reads only up to ${STAGING_FORMAT}`;
  throw new TensorcError(reason, undefined, "Update tensorc, or build the file again with this version.");
}
