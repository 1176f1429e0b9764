/** The ways in which people and programs write a number. */

export type DecimalMark = "." | ",";

function patternFor(mark: DecimalMark): RegExp {
  const groupSeparator = `[${mark === "." ? "," : "."}'’\u00a0\u202f\u2009]`;
  const grouped = String.raw`[1-9]\d{0,2}(${groupSeparator})\d{3}(?:\1\d{3})*(?:[${mark}]\d*)?`;
  const plain = String.raw`(?:\d+(?:[${mark}]\d*)?|[${mark}]\d+)(?:e[-+]?\d+|d[-+]\d+)?`;
  return new RegExp(`^[-+]?(?:${plain}|${grouped})$`, "i");
}

const patterns = { ".": patternFor("."), ",": patternFor(",") };

/** The number in JavaScript's own spelling, if the cell is one under this decimal mark. */
export function respell(cell: string, mark: DecimalMark): string | undefined {
  const text = cell.replaceAll("−", "-");
  const match = patterns[mark].exec(text);
  if (match) return (match[1] ? text.replaceAll(match[1], "") : text).replace(",", ".").replace(/d/i, "e");
  if (/^[-+]?nan$/i.test(text)) return "NaN";
  if (/^[-+]?(inf|infinity|∞)$/i.test(text)) return text.startsWith("-") ? "-Infinity" : "Infinity";
  return undefined;
}

/** The only decimal mark under which a cell is a number, as for 1,5 but not for 15 or 1,500. */
export function markShownBy(cell: string): DecimalMark | undefined {
  const [point, comma] = [respell(cell, "."), respell(cell, ",")];
  return !point === !comma ? undefined : point ? "." : ",";
}

/** The two parts of a complex number, written as Python or MATLAB does: (1+2j), 1+2i, 2j. */
export function complexParts(cell: string): readonly [string, string] | undefined {
  const both = /^\(?(.*)[ij]\)?$/.exec(cell)?.[1];
  if (both === undefined) return undefined;
  const cut = both.search(/(?<=[^e])[-+]/i);
  return cut < 0 ? ["0", both] : [both.slice(0, cut), both.slice(cut)];
}

export const booleanOf = (cell: string): boolean | undefined =>
  /^(true|false)$/i.test(cell) ? cell.length === "true".length : undefined;

export function isNumber(cell: string): boolean {
  return (complexParts(cell) ?? [cell]).every((part) => respell(part, ".") ?? respell(part, ","));
}

/** More zeros than any integer dtype has digits. */
const MAX_EXPONENT = 40;

/** The exact value of a respelled number, if it is whole. One that is far too great for any dtype is capped. */
export function wholeValue(spelling: string): bigint | undefined {
  const match = /^([-+]?)(\d*)\.?(\d*)(?:e(.+))?$/i.exec(spelling);
  if (!match) return undefined;
  const [, sign, whole, fraction, power = "0"] = match;
  const digits = whole + fraction;
  const significant = [...digits].findLastIndex((digit) => digit !== "0") + 1;
  if (significant === 0) return 0n;
  const exponent = Number(power) + whole.length - significant;
  if (exponent < 0) return undefined;
  return BigInt(sign + digits.slice(0, significant)) * 10n ** BigInt(Math.min(exponent, MAX_EXPONENT));
}
