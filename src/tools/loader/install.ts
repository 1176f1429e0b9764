import { register } from "node:module";
import { noteEveryFileIsCompiled } from "../../runtime/system/uncompiled.js";

let isInstalled = false;

/** Lets this process import `.ts` and `.tensor.ts` files, with stack traces that point into them. */
export function installLoader(): void {
  if (isInstalled) return;
  isInstalled = true;
  noteEveryFileIsCompiled();
  process.setSourceMapsEnabled(true);
  // The build puts every entry point and chunk in one folder.
  register("./hooks.js", import.meta.url);
}
