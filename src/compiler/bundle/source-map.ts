/** Generated code quotes its source lines in comments. The map points the code under each comment at that line. */
import { GenMapping, addMapping, toEncodedMap } from "@jridgewell/gen-mapping";

const QUOTED_LINE = /^\s*\/\/ (.+?):(\d+): /;

export function sourceMapOf(code: string, locate: (file: string) => string = (file) => file): string {
  const map = new GenMapping();
  let place: { source: string; original: { line: number; column: number } } | undefined;
  code.split("\n").forEach((text, at) => {
    const quoted = QUOTED_LINE.exec(text);
    const generated = { line: at + 1, column: 0 };
    if (quoted) place = { source: locate(quoted[1]), original: { line: Number(quoted[2]), column: 0 } };
    else if (/^\S/.test(text)) place = undefined;
    if (place) addMapping(map, { generated, ...place });
    else addMapping(map, { generated });
  });
  return JSON.stringify(toEncodedMap(map));
}
