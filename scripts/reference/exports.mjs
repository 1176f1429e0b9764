// What the package exports, with signatures and doc comments, as TypeScript sees it.
import { relative } from "node:path";
import ts from "typescript";
import { viewedProgram } from "../build/declarations.mjs";
import { inRoot, root } from "../checkout.mjs";

const IN_FULL = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

/**
 * An entry for each exported function, class and object, those of namespaces included:
 * `{ name, kind, file, signatures, summary, examples, options, members }`.
 */
export async function listExports() {
  const { config } = ts.readConfigFile(inRoot("tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const index = inRoot("src", "index.ts");
  const program = await viewedProgram([index], options);
  const checker = program.getTypeChecker();
  return new Lister(checker).exportsOf(checker.getSymbolAtLocation(program.getSourceFile(index)), "");
}

const isHidden = (symbol) =>
  /^(#|__@)/.test(symbol.name) ||
  symbol.getJsDocTags().some(({ name }) => name === "internal") ||
  (symbol.valueDeclaration &&
    ts.getCombinedModifierFlags(symbol.valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);

class Lister {
  constructor(checker) {
    this.checker = checker;
  }

  exportsOf(module, prefix) {
    return this.checker.getExportsOfModule(module).flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(exported) : exported;
      if (symbol.flags & ts.SymbolFlags.ValueModule) return this.exportsOf(symbol, `${prefix}${exported.name}.`);
      return symbol.flags & ts.SymbolFlags.Value ? [this.#entry(prefix + exported.name, symbol)] : [];
    });
  }

  #entry(name, symbol) {
    const type = this.checker.getTypeOfSymbol(symbol);
    const [calls, constructors] = [type.getCallSignatures(), type.getConstructSignatures()];
    const kind = calls.length > 0 ? "function" : constructors.length > 0 ? "class" : "object";
    const open = constructors.filter(({ declaration }) => !declaration || !isInternal(declaration));
    const declaration = symbol.valueDeclaration;
    return {
      name,
      kind,
      file: relative(root, declaration.getSourceFile().fileName),
      position: declaration.pos,
      signatures: [
        ...calls.map((call) => this.#spell(name, call)),
        ...open.map((it) => this.#spell(`new ${name}`, it)),
      ],
      summary: this.#summary(symbol),
      examples: symbol
        .getJsDocTags(this.checker)
        .filter((tag) => tag.name === "example")
        .map(({ text }) => ts.displayPartsToString(text)),
      options: this.#options([...calls, ...open].at(-1)),
      members: kind === "function" ? [] : this.#members(constructors[0]?.getReturnType() ?? type),
    };
  }

  #summary(symbol) {
    return ts.displayPartsToString(symbol.getDocumentationComment(this.checker)).replace(/\s*\n\s*/g, " ");
  }

  #type(type) {
    return this.checker
      .typeToString(type, undefined, IN_FULL)
      .replace(/"bool"( \| "\w+"){11} \| "complex128"/g, "DType")
      .replace(/ \| undefined$|<(DType|D|T)(, (number|Rank))?>/g, "");
  }

  #spell(name, signature) {
    const parameters = signature.parameters.map((parameter) => {
      const { dotDotDotToken, questionToken, initializer } = parameter.valueDeclaration ?? {};
      const label = parameter.name.startsWith("__") ? "options" : parameter.name;
      const head = `${dotDotDotToken ? "..." : ""}${label}${questionToken || initializer ? "?" : ""}`;
      return label === "options" ? head : `${head}: ${this.#type(this.checker.getTypeOfSymbol(parameter))}`;
    });
    return `${name}(${parameters.join(", ")}): ${this.#type(signature.getReturnType())}`;
  }

  #options(signature) {
    const last = signature?.parameters.at(-1);
    if (!last || !/^(options|__\d+)$/.test(last.name)) return [];
    return this.#members(this.checker.getNonNullableType(this.checker.getTypeOfSymbol(last)));
  }

  /** A tensor's methods that stand for functions are left out: they come from a mapped type. */
  #members(type) {
    return type
      .getProperties()
      .filter((member) => !isHidden(member) && member.valueDeclaration)
      .map((member) => {
        const memberType = this.checker.getTypeOfSymbol(member);
        const [call] = member.flags & ts.SymbolFlags.Method ? memberType.getCallSignatures() : [];
        const spelling = call ? this.#spell(member.name, call) : `${member.name}: ${this.#type(memberType)}`;
        return { name: member.name, spelling, summary: this.#summary(member) };
      });
  }
}

const isInternal = (declaration) => ts.getJSDocTags(declaration).some(({ tagName }) => tagName.text === "internal");
