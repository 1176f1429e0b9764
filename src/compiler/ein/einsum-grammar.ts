// The grammar of NumPy's `einsum`: "ij,jk->ik", with "..." for any number of axes.
import { EmbeddedActionsParser, Lexer, createToken } from "chevrotain";
import { errorMessageProvider, lazyParser, nameOf, spanOf } from "./parsing.js";
import type { Labels, Name, Subscripts } from "./syntax.js";

function defineTokens() {
  return {
    Space: createToken({ name: "Space", pattern: /[ \t\r\n]+/, group: Lexer.SKIPPED }),
    Label: createToken({ name: "Label", pattern: /[A-Za-z]|\.\.\./ }),
    Comma: createToken({ name: "Comma", pattern: "," }),
    Arrow: createToken({ name: "Arrow", pattern: "->" }),
  };
}

class SubscriptsParser extends EmbeddedActionsParser {
  constructor(private readonly tokens: ReturnType<typeof defineTokens>) {
    super(Object.values(tokens), { errorMessageProvider, maxLookahead: 1, skipValidations: true });
    this.performSelfAnalysis();
  }

  readonly subscripts = this.RULE("subscripts", (): Subscripts => {
    const inputs = [this.SUBRULE(this.labels, { ARGS: [0] })];
    this.MANY(() => {
      const { end } = spanOf(this.CONSUME(this.tokens.Comma));
      inputs.push(this.SUBRULE2(this.labels, { ARGS: [end] }));
    });
    const output = this.OPTION(() =>
      this.SUBRULE3(this.labels, { ARGS: [spanOf(this.CONSUME(this.tokens.Arrow)).end] }),
    );
    return { inputs, output };
  });

  private readonly labels = this.RULE("labels", (from: number): Labels => {
    const labels: Name[] = [];
    this.MANY(() => labels.push(nameOf(this.CONSUME(this.tokens.Label))));
    return { labels, start: labels[0]?.start ?? from, end: labels.at(-1)?.end ?? from };
  });
}

export const parseSubscripts: (text: string) => Subscripts = lazyParser(defineTokens, SubscriptsParser, (parser) =>
  parser.subscripts(),
);
