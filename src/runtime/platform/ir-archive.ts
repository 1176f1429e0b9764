/**
 * LLVM IR as a bundle holds it: Brotli in base 64. Unrolled code differs mostly in the numbers that end its names, so
 * each is first replaced by how far it lies from the last one with that stem.
 */
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";

/** A higher quality takes twenty times as long. */
const BROTLI = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };

const NUMBER = /(%[.A-Za-z]+)([1-9]\d{0,8})(?!\d)/g;
/** No IR has this mark, not even in a comment. */
const DISTANCE = /(%[.A-Za-z]+)§(-?\d+)/g;

function withDistances(text: string): string {
  const last = new Map<string, number>();
  return text.replace(NUMBER, (_, stem: string, digits: string) => {
    const distance = Number(digits) - (last.get(stem) ?? 0);
    last.set(stem, Number(digits));
    return `${stem}§${distance}`;
  });
}

export const compressIr = (modules: readonly string[]): string =>
  brotliCompressSync(Buffer.from(modules.map(withDistances).join("\0"), "latin1"), { params: BROTLI }).toString(
    "base64",
  );

/** Gives each module by its number. */
export function decompressIr(compressed: string): (number: number) => string {
  const texts = brotliDecompressSync(Buffer.from(compressed, "base64")).toString("latin1").split("\0");
  return (number) => {
    const last = new Map<string, number>();
    return texts[number].replace(DISTANCE, (_, stem: string, distance: string) => {
      last.set(stem, (last.get(stem) ?? 0) + Number(distance));
      return `${stem}${last.get(stem)}`;
    });
  };
}
