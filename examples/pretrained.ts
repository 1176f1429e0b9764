// The files of a published model, from a folder or from huggingface.co.
import { createWriteStream, existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { Tokenizer } from "@huggingface/tokenizers";
import { type Tensor, io } from "tensorc";
import type { Affine } from "./transformer.tensor.js";

const HUB = process.env.HF_ENDPOINT ?? "https://huggingface.co";
const DOWNLOADS = join(import.meta.dirname, "..", ".cache", "models");

/** The path of one file of a model, which is a folder or a name on the hub. It is downloaded only once. */
export async function fileOf(model: string, file: string): Promise<string> {
  if (existsSync(model)) return join(model, file);
  if (!/^\w[\w.-]*\/\w[\w.-]*$/.test(model))
    throw new Error(`${model} is neither a folder nor a name like owner/model`);
  const path = join(DOWNLOADS, model, file);
  if (!existsSync(path)) await download(`${HUB}/${model}/resolve/main/${file}`, path);
  return path;
}

async function download(url: string, path: string): Promise<void> {
  console.error(`Downloading ${url}`);
  const partial = `${path}.${process.pid}.partial`;
  try {
    const { ok, status, body } = await fetch(url);
    if (!ok || !body) throw new Error(`the server answered ${status}`);
    mkdirSync(dirname(path), { recursive: true });
    await pipeline(body as unknown as AsyncIterable<Uint8Array>, createWriteStream(partial));
    renameSync(partial, path);
  } catch (cause) {
    rmSync(partial, { force: true });
    throw new Error(`cannot download ${url}: ${(cause as Error).message}`, { cause });
  }
}

/** A JSON file of a model. `supported` has the settings for which only one value is implemented. */
export async function loadConfig<Config extends object>(model: string, file: string, supported = {}): Promise<Config> {
  const config = JSON.parse(readFileSync(await fileOf(model, file), "utf8"));
  for (const [key, value] of Object.entries(supported)) {
    if (key in config && config[key] !== value) {
      throw new Error(`${file} of ${model} sets ${key} to ${config[key]}, but this example needs ${value}`);
    }
  }
  return config;
}

export async function loadTokenizer(model: string): Promise<Tokenizer> {
  return new Tokenizer(await loadConfig(model, "tokenizer.json"), await loadConfig(model, "tokenizer_config.json"));
}

/** Looks up a model's weights by name. Some files have `prefix` before each name, and some do not. */
export async function loadWeights(model: string, prefix: string) {
  const file = (await fileOf(model, "model.safetensors")) as `${string}.safetensors`;
  const weights: Record<string, Tensor<"float32">> = await io.load(file, { dtype: "float32" });
  const get = (name: string) => {
    const found = weights[name] ?? weights[prefix + name];
    if (found === undefined) throw new Error(`${model} has no weight named ${name}`);
    return found;
  };
  const affine = (name: string): Affine => ({ weight: get(`${name}.weight`), bias: get(`${name}.bias`) });
  return { get, affine };
}
