import { Project, ts } from "ts-morph";
import { TensorcError } from "../../ir/error.js";
import { exportedFunctions } from "./exports.js";
import { readSignature } from "./signature.js";
import { Source, withoutByteOrderMark } from "./source.js";
import { stagingTransformer } from "./transform.js";
import { TypeLookup } from "./type-lookup.js";

export interface RewriteOptions {
  /**
   * What the rewritten code imports in place of "tensorc/staging". With it, the file counts as part of this package:
   * it may import `Tensor` and the other types of signatures by any path, and it records no source positions.
   */
  readonly stagingModule?: string;
}

export interface Rewritten {
  /** An ES module, with no comment that points to the map. */
  readonly code: string;
  readonly map: string;
  /** The other files that types in signatures were read from. The result is stale when one of them changes. */
  readonly dependencies: string[];
}

const compilerOptions: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  newLine: ts.NewLineKind.LineFeed,
  isolatedModules: true,
  noCheck: true,
  noLib: true,
  noResolve: true,
  types: [],
  removeComments: true,
  sourceMap: true,
};

/**
 * Turns the text of a `.tensor.ts` file into JavaScript that records a graph when it runs on traced tensors.
 * Types are read as written, never checked.
 *
 * @example
 * const { code, map } = rewrite("export const twice = (x: Tensor) => x * 2;", "twice.tensor.ts");
 */
export function rewrite(source: string, path: string, options: RewriteOptions = {}): Rewritten {
  try {
    return rewriteText(withoutByteOrderMark(source), path, options);
  } catch (error) {
    if (!(error instanceof RangeError) || !/call stack/.test(error.message)) throw error;
    throw new TensorcError(`${path} nests too deeply to be compiled`, undefined, "Split its longest expression up.");
  }
}

function rewriteText(text: string, path: string, { stagingModule }: RewriteOptions): Rewritten {
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true, compilerOptions });
  const file = project.createSourceFile("/source.ts", text).compilerNode;
  const source = new Source(file, path);
  const program = project.getProgram().compilerObject;
  const [problem] = program.getSyntacticDiagnostics(file);
  if (problem) {
    const reason = ts.flattenDiagnosticMessageText(problem.messageText, " ");
    throw new TensorcError(reason, source.span(problem.start, problem.start + problem.length));
  }

  const checker = program.getTypeChecker();
  const types = new TypeLookup({ trustsNames: stagingModule !== undefined });
  const signatures = new Map(exportedFunctions(file).map((fn) => [fn.node, readSignature(fn, source, types)]));
  const before = [stagingTransformer(source, checker, signatures, stagingModule)];
  const outputs = project.emitToMemory({ customTransformers: { before } }).getFiles();
  const output = (suffix: string) => outputs.find(({ filePath }) => filePath.endsWith(suffix))!.text;

  const { version, names, mappings } = JSON.parse(output(".map")) as Record<string, unknown>;
  return {
    code: output(".js").replace(/\/\/# sourceMappingURL=.*$/, ""),
    map: JSON.stringify({ version, sources: [path], sourcesContent: [text], names, mappings }),
    dependencies: types.filesRead(),
  };
}
