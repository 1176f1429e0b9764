/** Rewrites complex numbers as pairs of reals, so that no printer knows of them. In memory the parts alternate. */
import { isComplex, partOf } from "../ir/dtype.js";
import { type Expr, type Variable, cast, constant, load, shuffle, variable } from "../ir/expr.js";
import { type Memory, type Statement, type Statements, mapStatement } from "../ir/kernel.js";
import { add, complex, imag, mul, or, real } from "../ir/ops/index.js";
import { rewriter } from "../ir/traverse.js";

const asParts = (memory: Memory): Memory => ({ ...memory, type: partOf(memory.type) });
const partOffsets = (offset: Expr): Expr[] => [mul(offset, 2), add(mul(offset, 2), 1)];
const partsOf = (z: Expr): Expr[] => (isComplex(z.type) ? [real(z), imag(z)] : [z]);

export function lowerComplex(statements: Statements): Statements {
  const pairs = new Map<Variable, Variable[]>();
  const split = (whole: Variable): Variable[] => {
    if (!isComplex(whole.type)) return [whole];
    const part = (suffix: string): Variable =>
      variable(whole.name + suffix, partOf(whole.type), { lanes: whole.lanes });
    if (!pairs.has(whole)) pairs.set(whole, [part("Re"), part("Im")]);
    return pairs.get(whole) as Variable[];
  };

  /** Every complex expression becomes `complex(re, im)`, which `real` and `imag` then take apart. */
  const lower = rewriter((expr, recur) => {
    const type = partOf(expr.type);
    if (expr.kind === "cast" && (isComplex(expr.type) || isComplex(expr.args[0].type))) {
      const source = recur(expr.args[0]);
      const [re, im] = [cast(real(source), type), cast(imag(source), type)];
      return isComplex(expr.type) ? complex(re, im) : type === "bool" ? or(re, im) : re;
    }
    if (expr.kind === "op" && expr.op.onComplex && expr.args.some((arg) => isComplex(arg.type))) {
      return recur(expr.op.onComplex(...expr.args.map(recur)));
    }
    if (!isComplex(expr.type)) return undefined;
    switch (expr.kind) {
      case "constant":
        return complex(constant(expr.value, type), 0);
      case "variable":
        return complex(...split(expr));
      case "load":
        return complex(
          ...partOffsets(recur(expr.args[0])).map((at) => load(asParts(expr.memory), at, recur(expr.args[1]))),
        );
      case "shuffle":
        return complex(...partsOf(recur(expr.args[0])).map((part) => shuffle(part, expr.pattern)));
      case "op":
        return expr.op === complex ? undefined : recur(expandOrRefuse(expr.op.expand?.(...expr.args), expr.op.opName));
      default:
        return undefined;
    }
  });

  const block = (body: Statements): Statements =>
    body.flatMap((given): Statement[] => {
      const statement = mapStatement(given, lower, block);
      if (statement.kind === "declare" || statement.kind === "assign" || statement.kind === "shuffle") {
        return [
          { ...statement, variables: statement.variables.flatMap(split), values: statement.values.flatMap(partsOf) },
        ];
      }
      // Only a sum is atomic on complex numbers, and that goes part by part.
      if (statement.kind === "atomic" && isComplex(statement.memory.type)) {
        const [memory, values] = [asParts(statement.memory), partsOf(statement.value)];
        return partOffsets(statement.offset).map((offset, at) => ({ ...statement, memory, offset, value: values[at] }));
      }
      if (statement.kind !== "store" || !isComplex(statement.memory.type)) return [statement];
      // Both parts are evaluated first, as the value may depend on the element that it replaces.
      const values = partsOf(statement.value);
      const variables = values.map((value) => variable("part", value.type, { lanes: value.lanes }));
      const memory = asParts(statement.memory);
      return [
        { kind: "declare", variables, values, mutable: false },
        ...partOffsets(statement.offset).map((offset, at) => ({ ...statement, memory, offset, value: variables[at] })),
      ];
    });
  return block(statements);
}

function expandOrRefuse(expansion: Expr | undefined, name: string): Expr {
  if (!expansion) throw new Error(`internal error: ${name} accepts complex numbers, but has no meaning for them`);
  return expansion;
}
