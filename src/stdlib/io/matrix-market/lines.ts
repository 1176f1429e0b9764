/** The lines of a Matrix Market file, as words. */
import { TensorcError } from "../../../ir/error.js";
import type { LoadRequest } from "../format.js";
import { CR, LF, textBlocks } from "../text.js";

const SPACE = 0x20;
const PERCENT = 0x25;
const NO_BREAK_SPACE = 0xa0;
const BANNER = /^%+\s*matrixmarket\b/i;

/** Text from a web page has no-break spaces, in UTF-8 or in a code page. */
function withPlainSpaces(block: Buffer): Buffer {
  if (!block.includes(NO_BREAK_SPACE)) return block;
  return Buffer.from(block.toString("latin1").replace(/\xc2?\xa0/g, " "), "latin1");
}

/**
 * Visits each line that has words, without its comment, and gives the number of lines. The first comment that is a
 * banner counts as words. An error of the visitor gets the line's number.
 */
export async function forEachLine({ file, progress }: LoadRequest, visit: (words: string[]) => void): Promise<number> {
  let [line, hasBegun] = [0, false];
  for await (const bytes of textBlocks(file)) {
    const block = withPlainSpaces(bytes);
    const text = block.toString("latin1");
    for (let at = 0; at < block.length; at++) {
      line++;
      let words: string[] = [];
      while (block[at] !== LF && block[at] !== CR) {
        const start = at++;
        if (block[start] <= SPACE) continue;
        const isComment = block[start] === PERCENT;
        while (isComment ? block[at] !== LF && block[at] !== CR : block[at] > SPACE && block[at] !== PERCENT) at++;
        const word = text.slice(start, at);
        if (!isComment) words.push(word);
        else if (!hasBegun && BANNER.test(word))
          words = ["%%MatrixMarket", ...(word.replace(BANNER, "").match(/\S+/g) ?? [])];
      }
      if (block[at] === CR && block[at + 1] === LF) at++;
      if (words.length === 0) continue;
      hasBegun = true;
      try {
        visit(words);
      } catch (error) {
        throw error instanceof TensorcError
          ? new TensorcError(`line ${line}: ${error.reason}`, undefined, error.hint)
          : error;
      }
    }
    progress(file.position / file.size);
  }
  return line;
}
