// Puts TypeScript's errors on the view of a `.tensor.ts` file in the terms of its source.
import type { ts as TypeScript } from "ts-morph";
import { dtypeNames } from "../../ir/dtype.js";
import { PREFIX, operatorOf } from "./functions.js";

type Node = TypeScript.Node;
type Diagnostic = TypeScript.Diagnostic;

/** How TypeScript spells every dtype out. */
const ANY_DTYPE = `(?:"\\w+" \\| ){${dtypeNames.length - 1}}"\\w+"`;
const ANY_TENSOR = new RegExp(`Tensor<${ANY_DTYPE}, number>`, "g");
const ANY_ELEMENTS = new RegExp(`(?<=Tensor<)${ANY_DTYPE}`, "g");

const NO_OVERLOAD_MATCHES = 2769;
const WRONG_ARGUMENT_TYPE = 2345;
const NOT_ASSIGNABLE = 2322;

export const withPlainTensors = (text: string): string =>
  text.replaceAll(ANY_TENSOR, "Tensor").replaceAll(ANY_ELEMENTS, "DType");

/** "No overload matches this call" says nothing to someone who wrote an operator or a subscript. */
export function reworded(ts: typeof TypeScript, problem: Diagnostic, checker: TypeScript.TypeChecker): Diagnostic {
  const { file, start, length, code } = problem;
  if (!file || start === undefined || ![NO_OVERLOAD_MATCHES, WRONG_ARGUMENT_TYPE, NOT_ASSIGNABLE].includes(code))
    return problem;
  const typeOf = (node: Node): string => {
    const type = checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(node));
    return `'${checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation)}'`;
  };
  const at = (node: Node, messageText: string): Diagnostic => ({
    ...problem,
    start: node.getStart(),
    length: node.getWidth(),
    messageText,
  });
  const functionOf = (node: Node): string | undefined => {
    const name = ts.isCallExpression(node) && ts.isIdentifier(node.expression) ? node.expression.text : "";
    return name.startsWith(PREFIX) ? name.slice(PREFIX.length) : undefined;
  };

  const find = (node: Node): Node | undefined => {
    if (start < node.pos || start >= node.end) return undefined;
    return node.forEachChild(find) ?? (node.getStart() === start && node.getWidth() === length ? node : undefined);
  };
  let culprit = find(file);
  if (!culprit) return problem;
  while (ts.isParenthesizedExpression(culprit.parent)) culprit = culprit.parent;
  const { parent } = culprit;

  if (code === NOT_ASSIGNABLE) {
    if (!ts.isPropertyAccessExpression(culprit) || functionOf(culprit.expression) !== "target") return problem;
    const [elements] = (culprit.expression as TypeScript.CallExpression).arguments;
    const value = ts.isBinaryExpression(parent) ? `Type ${typeOf(parent.right)}` : "This value";
    return at(culprit, `${value} cannot be assigned to elements of type ${typeOf(elements)}.`);
  }

  const name = functionOf(parent);
  if (!name || !ts.isCallExpression(parent)) return problem;
  const operator = operatorOf(name);
  if (operator) {
    const types = parent.arguments.map(typeOf);
    const operands = `${types.length > 1 ? "types" : "type"} ${types.join(" and ")}`;
    return at(parent, `Operator '${operator}' cannot be applied to ${operands}.`);
  }
  if (name === "refuse" && ts.isStringLiteral(culprit)) return at(parent, culprit.text);
  if (name === "range") return at(culprit, `Type ${typeOf(culprit)} cannot be a bound of a range.`);
  if (name === "subscript" && culprit === parent.arguments[0])
    return at(culprit, `Type ${typeOf(culprit)} cannot take a subscript.`);
  if (name !== "subscript" && name !== "index") return problem;
  const hint = "Use a whole number, or a tensor of integers or bool.";
  return at(culprit, `Type ${typeOf(culprit)} cannot be a subscript of a tensor.\n  ${hint}`);
}
