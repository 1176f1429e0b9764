/** What is known to hold at a place in a program, and what follows from it about index expressions. */
import { type Expr, FALSE, TRUE, type Variable } from "../expr.js";
import { lessEqual } from "../ops/index.js";
import { productOf, termsOf } from "../polynomial.js";
import { variablesIn } from "../traverse.js";
import { type Formula, definitionOf, formulaOf } from "./formula.js";
import { type Inequality, areInfeasible } from "./inequalities.js";

// A proof is given up past these, so that the time to compile stays linear.
const MAX_FACTS_SEARCHED = 96;
const MAX_FACTS_USED = 32;
const MAX_UNKNOWNS = 48;
const MAX_ROWS = 10_000;

export class Facts {
  static readonly none = new Facts([]);
  /** It learns nothing and proves nothing, which takes no time. */
  static readonly ignored = new Facts([]);
  readonly #proved = new Map<Expr, boolean>();

  /** The newest come first. */
  private constructor(private readonly conditions: readonly Expr[]) {}

  assuming(...conditions: readonly Expr[]): Facts {
    if (this === Facts.ignored) return this;
    const news = conditions.filter((condition) => condition !== TRUE).reverse();
    return news.length === 0 ? this : new Facts([...news, ...this.conditions].slice(0, MAX_FACTS_SEARCHED));
  }

  /** In doubt, false. */
  proves(condition: Expr): boolean {
    if (condition === TRUE || condition === FALSE) return condition === TRUE;
    let proved = this.#proved.get(condition);
    if (proved === undefined) {
      proved = this.#refute([formulaOf(condition, false)], [condition]);
      this.#proved.set(condition, proved);
    }
    return proved;
  }

  provesAtMost(a: Expr | number, b: Expr | number): boolean {
    return this.proves(lessEqual(a, b));
  }

  /** Whether the conditions cannot all hold here. In doubt, false. */
  rulesOut(conditions: readonly Expr[]): boolean {
    return this.#refute(
      conditions.map((condition) => formulaOf(condition)),
      conditions,
    );
  }

  #refute(formulas: readonly Formula[], about: readonly Expr[]): boolean {
    if (this === Facts.ignored) return false;
    const known = this.#bearingOn(about).map((condition) => formulaOf(condition));
    return new Refutation().succeeds([...formulas, ...known]);
  }

  /** The facts that share a variable with these expressions, then those that share one with them, and so on. */
  #bearingOn(exprs: readonly Expr[]): Expr[] {
    const variables = new Set<Variable>();
    const found: Expr[] = [];
    let others = this.conditions;
    for (let added = exprs; added.length > 0 && found.length < MAX_FACTS_USED;) {
      for (const expr of added) for (const used of variablesIn(expr)) variables.add(used);
      added = others.filter((fact) => [...variablesIn(fact)].some((used) => variables.has(used)));
      others = others.filter((fact) => !added.includes(fact));
      found.push(...added);
    }
    return found.slice(0, MAX_FACTS_USED);
  }
}

/** A search through the cases of some formulas, in which each product of factors is an unknown of its own. */
class Refutation {
  readonly #unknowns = new Map<Expr, number>();
  readonly #budget = { rows: MAX_ROWS };

  succeeds(
    formulas: readonly Formula[],
    earlier: { rows: Inequality[]; choices: (readonly Formula[])[]; defined: Set<Expr> } = {
      rows: [],
      choices: [],
      defined: new Set(),
    },
  ): boolean {
    if (this.#budget.rows <= 0) return false;
    const rows = [...earlier.rows];
    const choices = [...earlier.choices];
    const defined = new Set(earlier.defined);
    const take = (formula: Formula): void => {
      if (formula.kind === "all") return formula.parts.forEach(take);
      if (formula.kind !== "margin") return void choices.push(formula.parts);
      const row = [0];
      for (const { coefficient, factors } of termsOf(formula.margin)) {
        const atom = factors.length > 0 ? productOf(factors) : undefined;
        row[atom ? this.#unknownFor(atom) : 0] = coefficient;
        if (!atom || defined.has(atom) || defined.size >= MAX_UNKNOWNS) continue;
        defined.add(atom);
        take(definitionOf(atom));
      }
      rows.push(Array.from(row, (entry) => entry ?? 0));
    };
    formulas.forEach(take);
    if (areInfeasible(rows, this.#budget)) return true;
    const [choice, ...rest] = choices;
    return choice?.every((part) => this.succeeds([part], { rows, choices: rest, defined })) ?? false;
  }

  #unknownFor(atom: Expr): number {
    if (!this.#unknowns.has(atom)) this.#unknowns.set(atom, this.#unknowns.size + 1);
    return this.#unknowns.get(atom) as number;
  }
}
