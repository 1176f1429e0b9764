import { brotliCompressSync, brotliDecompressSync, constants, inflateRawSync } from "node:zlib";
import { cached } from "../cache/disk-cache.js";
import { memoryLimit } from "../system/memory-limit.js";
import type { Platform } from "./platform.js";

/** A higher quality takes twenty times as long. */
const BROTLI = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };

export const platform: Platform = {
  setting: (name) => process.env[name] || undefined,
  memoryLimit,
  inflate: (deflated) => inflateRawSync(Buffer.from(deflated, "base64")).toString(),
  brotli: {
    compress: (text) => brotliCompressSync(text, { params: BROTLI }).toString("base64"),
    decompress: (compressed) => brotliDecompressSync(Buffer.from(compressed, "base64")).toString(),
  },
  cachedText: (kind, key, make) => new TextDecoder().decode(cached(kind, key, () => new TextEncoder().encode(make()))),
};
