/**
 * Node 22, Bun and Deno run a `.tensor.ts` file as plain TypeScript, where every tensor is truthy. Nothing tells a
 * module who imports it, so such a file is found on the stack when it uses a tensor.
 */
import { TensorcError } from "../../ir/error.js";

const FRAMES = 12;
const TENSOR_FILE = /([^/\\]*\.tensor\.ts)(\?.*)?$/;

const compiledFiles = new Set<string>();
let isEveryFileCompiled = false;

/** Tools move files about, so only the last part of the path counts. */
export function noteCompiledFile(path: string): void {
  compiledFiles.add(TENSOR_FILE.exec(path)?.[1] ?? path);
}

/** For the loader, which no file gets past. */
export function noteEveryFileIsCompiled(): void {
  isEveryFileCompiled = true;
}

function callSites(): readonly NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  // Frozen intrinsics refuse this.
  if (!Reflect.set(Error, "stackTraceLimit", FRAMES)) return [];
  Error.prepareStackTrace = (_, sites) => sites;
  const sites: unknown = new Error().stack;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return Array.isArray(sites) ? (sites as NodeJS.CallSite[]) : [];
}

function remedy(file: string): string {
  const runtime = ["Bun", "Deno"].find((name) => name in globalThis);
  if (runtime) return `${runtime} cannot do that. Run "npx tensorc build ${file}", and import the file that it writes.`;
  if ("document" in globalThis) return 'Add the plugin of "tensorc/unplugin" to the bundler.';
  return (
    'Start the program with "npx tensorc run main.ts", or "node --import tensorc/register main.ts". ' +
    'Under Vitest or a bundler, add the plugin of "tensorc/unplugin".'
  );
}

/** It takes some microseconds. */
export function refuseUncompiledCaller(): void {
  if (isEveryFileCompiled) return;
  for (const site of callSites()) {
    const file = TENSOR_FILE.exec(site.getScriptNameOrSourceURL?.() ?? site.getFileName() ?? "")?.[1];
    if (file === undefined || compiledFiles.has(decodeURIComponent(file.replace(/%(?![\da-f]{2})/gi, "%25")))) continue;
    const reason = `${file} is running as plain TypeScript, but its conditions and operators need tensorc to compile it`;
    throw new TensorcError(reason, undefined, remedy(file));
  }
}
