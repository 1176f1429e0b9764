import { inflateRawSync } from "node:zlib";
import { cached } from "../cache/disk-cache.js";
import { memoryLimit } from "../system/memory-limit.js";
import { compressIr, decompressIr } from "./ir-archive.js";
import type { Platform } from "./platform.js";

export const platform: Platform = {
  setting: (name) => process.env[name] || undefined,
  memoryLimit,
  inflate: (deflated) => inflateRawSync(Buffer.from(deflated, "base64")).toString(),
  archive: { compress: compressIr, decompress: decompressIr },
  cachedText: (kind, key, make) => new TextDecoder().decode(cached(kind, key, () => new TextEncoder().encode(make()))),
};
