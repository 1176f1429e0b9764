// What both grammars share: limits, and Chevrotain's faults in the user's terms.
import {
  type EmbeddedActionsParser,
  type IParserErrorMessageProvider,
  type IToken,
  type TokenType,
  EOF,
  Lexer,
  tokenLabel,
} from "chevrotain";
import { type Name, type Span, SpanError } from "./syntax.js";

const MAX_CHARACTERS = 20_000;
const MAX_TOKENS = 1_000;

function found(token: IToken): string {
  if (token.tokenType === EOF) return "the text ends";
  return `found ${token.tokenType.name === "Operand" ? "${…}" : `"${token.image}"`}`;
}

export const errorMessageProvider: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => `expected ${tokenLabel(expected)}, but ${found(actual)}`,
  buildNotAllInputParsedMessage: ({ firstRedundant }) => `expected the end, but ${found(firstRedundant)}`,
  buildNoViableAltMessage: ({ actual, customUserDescription: what }) => `expected ${what}, but ${found(actual[0])}`,
  buildEarlyExitMessage: ({ actual, customUserDescription: what }) => `expected ${what}, but ${found(actual[0])}`,
};

export function spanOf(token: IToken): Span {
  return { start: token.startOffset, end: token.startOffset + token.image.length };
}

export function nameOf(token: IToken): Name {
  return { ...spanOf(token), text: token.image };
}

function tokenize(lexer: Lexer, text: string): IToken[] {
  const whole = { start: 0, end: text.length };
  if (text.length > MAX_CHARACTERS) throw new SpanError(whole, `the text is longer than ${MAX_CHARACTERS} characters`);
  const { tokens, errors } = lexer.tokenize(text);
  if (errors.length > 0) {
    const [{ offset }] = errors;
    const character = String.fromCodePoint(text.codePointAt(offset)!);
    throw new SpanError(
      { start: offset, end: offset + character.length },
      `${JSON.stringify(character)} has no meaning here`,
    );
  }
  if (tokens.length > MAX_TOKENS) throw new SpanError(whole, `the text has more than ${MAX_TOKENS} symbols`);
  return tokens;
}

function parseTokens<Tree>(parser: EmbeddedActionsParser, tokens: IToken[], text: string, rule: () => Tree): Tree {
  parser.input = tokens;
  const tree = rule();
  if (parser.errors.length === 0) return tree;
  const [{ token, message }] = parser.errors;
  const end = text.trimEnd().length;
  throw new SpanError(token.tokenType === EOF ? { start: end, end } : spanOf(token), message);
}

/** A function that parses by `rule`. Chevrotain's analysis of a grammar takes time, so it waits for the first call. */
export function lazyParser<Tokens extends Record<string, TokenType>, Parser extends EmbeddedActionsParser, Tree>(
  defineTokens: () => Tokens,
  Grammar: new (tokens: Tokens) => Parser,
  rule: (parser: Parser) => Tree,
): (text: string) => Tree {
  let made: { lexer: Lexer; parser: Parser } | undefined;
  return (text) => {
    if (!made) {
      const tokens = defineTokens();
      made = {
        lexer: new Lexer(Object.values(tokens), { positionTracking: "onlyOffset" }),
        parser: new Grammar(tokens),
      };
    }
    const { lexer, parser } = made;
    return parseTokens(parser, tokenize(lexer, text), text, () => rule(parser));
  };
}
