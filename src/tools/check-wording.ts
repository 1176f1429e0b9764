// Puts TypeScript's errors on the view of a `.tensor.ts` file in the terms of its source.
import type { ts as TypeScript } from "ts-morph";
import { dtypeNames } from "../ir/dtype.js";
import { operatorCalled } from "./check-view.js";

/** How TypeScript spells a plain `Tensor` out. */
const ANY_TENSOR = new RegExp(`Tensor<("\\w+" \\| ){${dtypeNames.length - 1}}"\\w+", number>`, "g");

const NO_OVERLOAD_MATCHES = 2769;
const WRONG_ARGUMENT_TYPE = 2345;

export const withPlainTensors = (text: string): string => text.replaceAll(ANY_TENSOR, "Tensor");

/** "No overload matches this call" says nothing to someone who wrote an operator. */
export function rewordOperatorError(
  ts: typeof TypeScript,
  problem: TypeScript.Diagnostic,
  checker: TypeScript.TypeChecker,
): TypeScript.Diagnostic {
  const { file, start, length, code } = problem;
  if (!file || start === undefined || (code !== NO_OVERLOAD_MATCHES && code !== WRONG_ARGUMENT_TYPE)) return problem;
  const isCulprit = (node: TypeScript.Node) => node.getStart() === start && node.getWidth() === length;
  const find = (node: TypeScript.Node): TypeScript.CallExpression | undefined => {
    if (start < node.pos || start >= node.end) return undefined;
    const isBlamed = ts.isCallExpression(node) && [node.expression, ...node.arguments].some(isCulprit);
    const inner = node.forEachChild(find);
    return isBlamed && !(inner && isCulprit(inner.expression)) ? node : inner;
  };
  const call = find(file);
  const operator = call && operatorCalled(call.expression.getText());
  if (!operator) return problem;
  const types = call.arguments.map((operand) => checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(operand)));
  const names = types.map((type) => `'${checker.typeToString(type)}'`).join(" and ");
  const messageText = `Operator '${operator}' cannot be applied to ${types.length > 1 ? "types" : "type"} ${names}.`;
  return { ...problem, start: call.getStart(), length: call.getWidth(), messageText };
}
