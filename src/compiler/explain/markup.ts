/** HTML and SVG in which whatever is put into a template stays text. */

export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function spell(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (typeof part === "object") return part.map(spell).join("");
  if (part === false || part === undefined) return "";
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export const markup = (pieces: TemplateStringsArray, ...parts: Part[]): Markup =>
  new Markup(pieces.map((piece, at) => piece + spell(parts[at])).join(""));
