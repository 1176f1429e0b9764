import { ts } from "ts-morph";
import type { Signature } from "../../runtime/calls/signature.js";
import { RewriteContext } from "./context.js";
import { rewriteExpression, rewriteShorthand } from "./expressions.js";
import { checkedUse } from "./native-uses.js";
import { rewriteLoop } from "./loops.js";
import { type Source, hasModifier, isFunctionWithBody, isStaged } from "./source.js";
import { initialValue, rewriteBody, rewriteNativeStatement } from "./statements.js";
import { assignment, identifier, inPlaceOf, literal, statement } from "./syntax.js";

const { factory } = ts;

/** The transformer that rewrites one file. The functions in `signatures` are wrapped to be compiled. */
export function stagingTransformer(
  source: Source,
  checker: ts.TypeChecker,
  signatures: ReadonlyMap<ts.Node, Signature>,
  stagingModule: string | undefined,
): ts.TransformerFactory<ts.SourceFile> {
  return (transformation) => (file) => {
    // An exported declaration stays one, and so stays hoisted. Its name is rebound before any other code runs.
    const rebindings: ts.Statement[] = [];

    const context = new RewriteContext(
      source,
      checker,
      stagingModule !== undefined,
      transformation,
      (context, node) => {
        const rewritten = rewriteNode(context, node);
        const signature = signatures.get(node);
        if (!signature) return rewritten;
        const compiled = (fn: ts.Expression) =>
          context.stage("compiled", fn, literal(context.isLibrary ? withoutPositions(signature) : signature));
        if (!ts.isFunctionDeclaration(rewritten)) return compiled(rewritten as ts.Expression);
        const name = rewritten.name?.text ?? context.temporary("default").text;
        rebindings.push(statement(assignment(identifier(name), compiled(identifier(name)))));
        return rewritten.name ? rewritten : withName(rewritten, name);
      },
    );

    const { statements } = context.children(file);
    const prologue = context.prologue(file);
    return factory.updateSourceFile(file, [
      ...context.header(stagingModule ?? "tensorc/staging"),
      ...prologue,
      ...rebindings,
      ...statements,
    ]);
  };
}

function rewriteNode(context: RewriteContext, node: ts.Node): ts.Node {
  if (holdsNoCode(node)) return node;
  if (isFunctionWithBody(node)) {
    return context.children(node, (child) => (child === node.body ? rewriteBody(context, node, node.body) : undefined));
  }
  if (ts.isShorthandPropertyAssignment(node)) return rewriteShorthand(context, node);
  if (ts.isVariableDeclaration(node)) {
    return context.children(node, (child) => (child === node.initializer ? initialValue(context, node) : undefined));
  }
  if (ts.isExpression(node)) return inPlaceOf(node, checkedUse(context, node, rewriteExpression(context, node)));
  if (ts.isIterationStatement(node, false) && isStaged(node)) return rewriteLoop(context, node);
  return ts.isStatement(node) || ts.isBlock(node) ? rewriteNativeStatement(context, node) : context.children(node);
}

function holdsNoCode(node: ts.Node): boolean {
  return (
    (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isExportDeclaration(node) ||
    hasModifier(node, ts.SyntaxKind.DeclareKeyword)
  );
}

function withoutPositions(signature: Signature): Signature {
  const parameters = signature.parameters.map((parameter) => ({ ...parameter, position: undefined }));
  return { ...signature, parameters, position: undefined };
}

function withName(node: ts.FunctionDeclaration, name: string): ts.FunctionDeclaration {
  const { modifiers, asteriskToken, typeParameters, parameters, type, body } = node;
  return factory.createFunctionDeclaration(modifiers, asteriskToken, name, typeParameters, parameters, type, body);
}
