import { pathToFileURL } from "node:url";
import { TensorcError } from "../ir/error.js";
import { installLoader } from "./loader/install.js";
import { inputFile } from "./paths.js";
import { isTensorcError } from "./uncaught.js";

/** The exports of a `.tensor.ts` file named on the command line. Whatever its top level throws is the user's error. */
export async function importTensorFile(file: string): Promise<Record<string, unknown>> {
  const url = pathToFileURL(inputFile(file, [".tensor.ts"])).href;
  installLoader();
  try {
    return (await import(url)) as Record<string, unknown>;
  } catch (error) {
    if (isTensorcError(error)) throw error;
    throw new TensorcError(`cannot load ${file}: ${error instanceof Error ? error.message : String(error)}`);
  }
}
