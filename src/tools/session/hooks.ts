// The module hooks of a session's thread. They read unsaved text, and report each file that they load.
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { resolve as resolveSource } from "../loader/hooks.js";
import { TYPESCRIPT_URL } from "../loader/sources.js";
import { translate } from "../loader/translate.js";
import { GENERATION, type Subject } from "./protocol.js";

let port: MessagePort;
let texts: Subject["texts"] = new Map();

export const initialize: InitializeHook<{ port: MessagePort; expectsEdits: boolean }> = (data) => {
  ({ port } = data);
  if (data.expectsEdits) void import("../../compiler/rewrite/index.js");
};

const generationOf = (url: string | undefined): string | null =>
  url?.startsWith("file:") ? new URL(url).searchParams.get(GENERATION) : null;

export const resolve: ResolveHook = async (specifier, context, next) => {
  // Only this copy of tensorc can look into the functions that it made.
  if (/^tensorc(\/|$)/.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  const found = await resolveSource(specifier, context, next);
  const generation = generationOf(context.parentURL);
  if (generation === null || !found.url.startsWith("file:") || found.url.includes("/node_modules/")) return found;
  const url = new URL(found.url);
  url.searchParams.set(GENERATION, generation);
  return { ...found, url: url.href };
};

export const load: LoadHook = async (url, context, next) => {
  for (let sent; (sent = receiveMessageOnPort(port));) texts = sent.message as Subject["texts"];
  if (generationOf(url) !== null) port.postMessage(fileURLToPath(url));
  if (!TYPESCRIPT_URL.test(url)) return next(url, context);
  const path = fileURLToPath(url);
  const { module, dependencies } = await translate(path, texts.get(path));
  for (const dependency of dependencies) port.postMessage(dependency);
  return { format: "module", source: module, shortCircuit: true };
};
