/** The layers of a network differ only in their tensors, so the kernels of the first are written once and serve all. */
import { digestOf, twinsIn } from "../../ir/alike.js";
import type { Assumptions } from "../../ir/assumptions.js";
import type { Expr } from "../../ir/expr.js";
import { type Launch, type Value, newValue } from "../../ir/graph.js";
import { rewriter } from "../../ir/traverse.js";

/** How a kernel's writer asks whether a condition on sizes holds. */
export type Holds = (condition: Expr) => boolean;

interface Written {
  readonly subject: object;
  readonly launch: Launch;
  readonly answers: readonly (readonly [condition: Expr, answer: boolean])[];
}

export class EarlierKernels {
  readonly #byDigest = new Map<number, Written[]>();

  constructor(private readonly assumptions: Assumptions) {}

  /** `subject` is all that `write` looks at. The launch may have the name and the places of another. */
  launchFor(subject: object, write: (holds: Holds) => Launch): Launch {
    const holds: Holds = (condition) => this.assumptions.holds(condition, false);
    const digest = digestOf(subject);
    const candidates = this.#byDigest.get(digest) ?? [];
    for (const { subject: earlier, launch, answers } of candidates) {
      const twins = twinsIn(earlier, subject);
      if (!twins) continue;
      const moved = rewriter((expr) => twins.get(expr) as Expr | undefined);
      if (answers.some(([condition, answer]) => holds(moved(condition)) !== answer)) continue;
      const tensor = (value: Value): Value =>
        (twins.get(value) as Value | undefined) ??
        newValue({ ...value, shape: value.shape.map((size) => moved(size)) });
      const [inputs, outputs, bases] = [launch.inputs, launch.outputs, launch.bases].map((some) => some.map(tensor));
      return { ...launch, inputs, outputs, bases, scalars: launch.scalars.map((scalar) => moved(scalar)) };
    }
    const answers: [Expr, boolean][] = [];
    const launch = write((condition) => answers[answers.push([condition, holds(condition)]) - 1][1]);
    this.#byDigest.set(digest, [...candidates, { subject, launch, answers }]);
    return launch;
  }
}
