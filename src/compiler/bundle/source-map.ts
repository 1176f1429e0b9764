/** Generated code quotes its source lines in comments. The map points the code under each comment at that line. */
import { GenMapping, addMapping, toEncodedMap } from "@jridgewell/gen-mapping";
import { asComment } from "../../backends/backend.js";
import type { SourcePosition } from "../../ir/error.js";

const QUOTED_LINE = /^\s*\/\/ (.+?):(\d+): /;
/** A check names its own place. */
const FAILURE = /^\s*host\.fail\(.*\], (\{"file":.*\}), (?:undefined|".*")\);$/;

/** `files` are those that the comments may name. */
export function sourceMapOf(code: string, files: readonly string[], locate = (file: string) => file): string {
  const map = new GenMapping();
  const placeOf = (file: string, line: number, column = 0) => ({ source: locate(file), original: { line, column } });
  let quotedPlace: ReturnType<typeof placeOf> | undefined;
  code.split("\n").forEach((text, at) => {
    const [, name, line] = QUOTED_LINE.exec(text) ?? [];
    const file = files.find((candidate) => asComment(candidate) === name);
    if (file !== undefined) quotedPlace = placeOf(file, Number(line));
    else if (/^\S/.test(text)) quotedPlace = undefined;
    const checked = JSON.parse(FAILURE.exec(text)?.[1] ?? "null") as SourcePosition | null;
    const place = checked ? placeOf(checked.file, checked.line, checked.column - 1) : quotedPlace;
    const generated = { line: at + 1, column: 0 };
    if (place) addMapping(map, { generated, ...place });
    else addMapping(map, { generated });
  });
  return JSON.stringify(toEncodedMap(map));
}
