/**
 * How a kernel cuts up its work takes much arithmetic on a few sizes. That goes into small functions, which like
 * launches share and the engine optimises. It would not optimise a host program that had it all inline.
 */
import { isNonnegative } from "../ir/bounds.js";
import { type Expr, type Variable, variable } from "../ir/expr.js";
import { named } from "../ir/polynomial.js";
import { isOp } from "../ir/scalar-op.js";
import { subexpressions, substitution } from "../ir/traverse.js";

/** Less arithmetic than this stays inline. */
const LEAST_PARTS = 24;

export interface LaunchPlan {
  readonly name: string;
  readonly parameters: readonly Variable[];
  /** So many of the kernel's scalars, and then the lengths of its outputs. */
  readonly results: readonly Expr[];
  readonly scalars: number;
}

export class LaunchPlans {
  readonly #plans = new Map<string, LaunchPlan>();
  readonly #parameters = new Map<string, Variable>();

  get all(): LaunchPlan[] {
    return [...this.#plans.values()];
  }

  /** A function that gives these values, if they take much work, and its arguments. `sizes` are those of tensors. */
  callFor(
    scalars: readonly Expr[],
    lengths: readonly Expr[],
    sizes: readonly Expr[],
  ): { plan: LaunchPlan; args: Expr[] } | undefined {
    const values = [...scalars, ...lengths];
    const known = new Set(sizes.flatMap((size) => (size.kind === "polynomial" ? size.args : [size])));
    const isGiven = (part: Expr): boolean =>
      part.kind === "variable" || isOp(part, named) || (part.kind !== "constant" && known.has(part));
    const parts = subexpressions(values, isGiven);
    if (parts.length < LEAST_PARTS) return undefined;
    const args = [...new Set([...values, ...parts.flatMap((part) => part.args)].filter(isGiven))];
    const parameters = args.map((arg, at) => this.#parameterLike(arg, at));
    const abstracted = substitution(args.map((arg, at) => [arg, parameters[at]]));
    const results = values.map((value) => abstracted(value));
    const key = String([scalars.length, ...[...parameters, ...results].map(({ id }) => id)]);
    const plan = this.#plans.get(key) ?? {
      name: `$plan${this.#plans.size}`,
      parameters,
      results,
      scalars: scalars.length,
    };
    this.#plans.set(key, plan);
    return { plan, args };
  }

  /** Plans that are alike get the same parameters, and so are made of the same expressions. */
  #parameterLike(arg: Expr, place: number): Variable {
    const nonnegative = isNonnegative(arg);
    const key = `${place} ${arg.type} ${nonnegative}`;
    if (!this.#parameters.has(key)) this.#parameters.set(key, variable("n", arg.type, { onHost: true, nonnegative }));
    return this.#parameters.get(key) as Variable;
  }
}
