// The grammar of `ein`. Operators bind as in JavaScript, except that `-a ** b` is allowed, and means `-(a ** b)`.
import { EmbeddedActionsParser, type IToken, Lexer, type TokenType, createToken } from "chevrotain";
import { errorMessageProvider, lazyParser, nameOf, spanOf } from "./parsing.js";
import { type Equation, type Name, OPERAND_MARK, SpanError, type Term, reducerNames } from "./syntax.js";

const MAX_NESTING = 32;

/** From loosest to tightest. `**` and the unary operators come after these. */
const binaryLevels = ["||", "&&", "|", "^", "&", "== != === !==", "< <= > >=", "<< >>", "+ -", "* / %"].map((level) =>
  level.split(" "),
);

function defineTokens() {
  const punctuation = (name: string, text: string) => createToken({ name, pattern: text, label: `"${text}"` });
  // In order of precedence, for the lexer takes the first that matches.
  return {
    Space: createToken({ name: "Space", pattern: /[ \t\r\n]+/, group: Lexer.SKIPPED }),
    Operand: createToken({ name: "Operand", pattern: OPERAND_MARK }),
    Numeral: createToken({ name: "Numeral", pattern: /(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?/ }),
    Word: createToken({
      name: "Word",
      pattern: /[A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff][\w\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff]*/,
      label: "the name of an index",
    }),
    Power: punctuation("Power", "**"),
    Operator: createToken({ name: "Operator", pattern: /[=!]==?|<<|>>|[<>]=?|&&|\|\||[-+*/%&|^!~]/ }),
    Equals: punctuation("Equals", "="),
    Question: punctuation("Question", "?"),
    Colon: punctuation("Colon", ":"),
    Comma: punctuation("Comma", ","),
    Open: punctuation("Open", "("),
    Close: punctuation("Close", ")"),
    OpenSquare: punctuation("OpenSquare", "["),
    CloseSquare: punctuation("CloseSquare", "]"),
  } satisfies Record<string, TokenType>;
}

type Tokens = ReturnType<typeof defineTokens>;

function applied(operator: string, args: Term[], start = args[0].start): Term {
  return { kind: "operator", operator, args, start, end: args[args.length - 1].end };
}

function numeral(token: IToken): Term {
  return { kind: "number", value: Number(token.image), ...spanOf(token) };
}

function word(name: Name): Term {
  const { text, start, end } = name;
  const isNumber = text === "Infinity" || text === "NaN";
  return isNumber ? { kind: "number", value: Number(text), start, end } : { kind: "index", name: text, start, end };
}

class EquationParser extends EmbeddedActionsParser {
  private operandsSeen = 0;
  private depth = 0;

  constructor(private readonly tokens: Tokens) {
    super(Object.values(tokens), { errorMessageProvider, maxLookahead: 1, skipValidations: true });
    this.performSelfAnalysis();
  }

  readonly equation = this.RULE("equation", (): Equation => {
    this.operandsSeen = this.depth = 0;
    this.CONSUME(this.tokens.OpenSquare);
    const outputs = this.SUBRULE(this.names);
    this.CONSUME(this.tokens.CloseSquare);
    this.CONSUME(this.tokens.Equals);
    const reducer = this.OPTION({ GATE: () => this.startsReducer(), DEF: () => this.SUBRULE(this.reducer) });
    return { outputs, reducer, body: this.SUBRULE(this.expression) };
  });

  private readonly reducer = this.RULE("reducer", (): Equation["reducer"] => {
    const token = this.CONSUME(this.tokens.Word);
    this.CONSUME(this.tokens.Open);
    const indices = this.SUBRULE(this.names);
    this.CONSUME(this.tokens.Close);
    return this.ACTION(() => ({ ...spanOf(token), name: reducerNames.find((name) => name === token.image)!, indices }));
  });

  private readonly names = this.RULE("names", () => {
    const names: Name[] = [];
    this.MANY_SEP({ SEP: this.tokens.Comma, DEF: () => names.push(nameOf(this.CONSUME(this.tokens.Word))) });
    return names;
  });

  private readonly expressions = this.RULE("expressions", () => {
    const terms: Term[] = [];
    this.MANY_SEP({ SEP: this.tokens.Comma, DEF: () => terms.push(this.SUBRULE(this.expression)) });
    return terms;
  });

  private readonly expression: () => Term = this.RULE("expression", () => {
    const test = this.SUBRULE(this.binary, { ARGS: [0] });
    const choice = this.OPTION(() => {
      this.CONSUME(this.tokens.Question);
      const whenTrue = this.nested(() => this.SUBRULE(this.expression));
      this.CONSUME(this.tokens.Colon);
      return [whenTrue, this.nested(() => this.SUBRULE2(this.expression))];
    });
    return this.ACTION(() => (choice ? applied("?:", [test, ...choice]) : test));
  });

  /** Precedence climbing: takes the operators of level `loosest` and tighter. */
  private readonly binary: (loosest: number) => Term = this.RULE("binary", (loosest: number) => {
    const nextLevel = () => binaryLevels.findIndex((level) => level.includes(this.LA(1).image));
    let left = this.SUBRULE(this.unary);
    this.MANY({
      GATE: () => nextLevel() >= loosest,
      DEF: () => {
        const level = this.ACTION(nextLevel);
        const { image } = this.CONSUME(this.tokens.Operator);
        const right = this.SUBRULE(this.binary, { ARGS: [level + 1] });
        left = this.ACTION(() => applied(image, [left, right]));
      },
    });
    return left;
  });

  private readonly unary: () => Term = this.RULE("unary", () => {
    const prefixed = () => {
      const sign = this.CONSUME(this.tokens.Operator);
      const operand = this.nested(() => this.SUBRULE(this.unary));
      return this.ACTION(() => applied(sign.image, [operand], sign.startOffset));
    };
    const power = () => {
      const base = this.SUBRULE(this.primary);
      const exponent = this.OPTION(
        () => (this.CONSUME(this.tokens.Power), this.nested(() => this.SUBRULE2(this.unary))),
      );
      return this.ACTION(() => (exponent ? applied("**", [base, exponent]) : base));
    };
    const isSign = () => ["-", "+", "!", "~"].includes(this.LA(1).image);
    return this.OR({ DEF: [{ GATE: isSign, ALT: prefixed }, { ALT: power }], ERR_MSG: "a value" });
  });

  private readonly primary: () => Term = this.RULE("primary", () =>
    this.OR([
      { ALT: () => numeral(this.CONSUME(this.tokens.Numeral)) },
      { ALT: () => this.SUBRULE(this.operand) },
      { ALT: () => this.SUBRULE(this.indexOrCall) },
      { ALT: () => this.SUBRULE(this.parenthesized) },
    ]),
  );

  private readonly operand = this.RULE("operand", (): Term => {
    const span = spanOf(this.CONSUME(this.tokens.Operand));
    const slot = this.operandsSeen++;
    const subscripted = this.OPTION(() => {
      this.CONSUME(this.tokens.OpenSquare);
      const subscripts = this.nested(() => this.SUBRULE(this.expressions));
      return { subscripts, end: spanOf(this.CONSUME(this.tokens.CloseSquare)).end };
    });
    return { kind: "operand", slot, ...span, ...subscripted };
  });

  private readonly indexOrCall = this.RULE("indexOrCall", (): Term => {
    const name = nameOf(this.CONSUME(this.tokens.Word));
    const call = this.OPTION(() => {
      this.CONSUME(this.tokens.Open);
      const args = this.nested(() => this.SUBRULE(this.expressions));
      return { args, end: spanOf(this.CONSUME(this.tokens.Close)).end };
    });
    return call ? { kind: "call", name, start: name.start, ...call } : word(name);
  });

  private readonly parenthesized = this.RULE("parenthesized", (): Term => {
    const { start } = spanOf(this.CONSUME(this.tokens.Open));
    const inner = this.nested(() => this.SUBRULE(this.expression));
    return { ...inner, start, end: spanOf(this.CONSUME(this.tokens.Close)).end };
  });

  /** `max(j) …` starts with a reducer, while `max(i, j)` alone and `max(${x}[i], 0)` are calls. */
  private startsReducer(): boolean {
    const { Word, Comma, Open, Close } = this.tokens;
    const { image } = this.LA(1);
    if (!reducerNames.some((name) => name === image) || this.LA(2).tokenType !== Open) return false;
    if (image !== "min" && image !== "max") return true;
    let ahead = 3;
    while ([Word, Comma].includes(this.LA(ahead).tokenType)) ahead++;
    const next = this.LA(ahead + 1).image;
    return this.LA(ahead).tokenType === Close && (ahead === 4 || (next !== "" && !/^[*/%<>=&|^?]|^!=/.test(next)));
  }

  private nested<Result>(parse: () => Result): Result {
    if (++this.depth > MAX_NESTING)
      throw new SpanError(spanOf(this.LA(0)), `the text nests more than ${MAX_NESTING} deep`);
    const result = parse();
    this.depth--;
    return result;
  }
}

export const parseEquation: (text: string) => Equation = lazyParser(defineTokens, EquationParser, (parser) =>
  parser.equation(),
);
