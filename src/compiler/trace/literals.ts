/**
 * The plain numbers that a function combines with tensors, in the order in which it does. They are constants, except
 * for those that have differed from one of its traces to the next. Those become hidden parameters, so that traces on
 * further values give the same graph, while JavaScript itself always works on real numbers.
 */
import { type Variable, hostVariable } from "../../ir/expr.js";

export class Literals {
  readonly values: number[] = [];
  readonly parameters = new Map<Variable, number>();

  /** `varying` has the places of those that are to be parameters. */
  constructor(readonly varying: ReadonlySet<number> = new Set()) {}

  /** Notes the next one, and gives the parameter that stands for it, if it varies. */
  add(value: number, isWhole: boolean): Variable | undefined {
    const place = this.values.length;
    this.values.push(value);
    if (!this.varying.has(place)) return undefined;
    const parameter = hostVariable(`number${place}`, isWhole ? "index" : "float64");
    this.parameters.set(parameter, value);
    return parameter;
  }

  /** The places that should vary, in view of earlier traces. One with another count of numbers took another path. */
  varyingAfter(earlier: readonly Literals[]): ReadonlySet<number> {
    const alike = earlier.find(({ values }) => values.length === this.values.length);
    const varies = (place: number): boolean =>
      alike !== undefined && (alike.varying.has(place) || !Object.is(alike.values[place], this.values[place]));
    return new Set([...this.values.keys()].filter(varies));
  }
}
