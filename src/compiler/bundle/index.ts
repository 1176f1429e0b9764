/** Compiles the exports of a `.tensor.ts` file ahead of time, into a module that needs only the runtime. */
import type { Backend } from "../../backends/backend.js";
import { literal, printShapeInference } from "../../backends/host.js";
import { backends } from "../../backends/index.js";
import { TensorcError } from "../../ir/error.js";
import type { Graph } from "../../ir/graph.js";
import type { LoopTraits } from "../../ir/passes/loops/portable.js";
import { indent } from "../../ir/print.js";
import { allNodes } from "../../ir/uses.js";
import { BUNDLE_FORMAT, outlineOf } from "../../runtime/calls/bundled.js";
import type { Signature } from "../../runtime/calls/signature.js";
import type { Device, TargetName } from "../../runtime/devices/device.js";
import { WEBGPU_LACKS } from "../../runtime/targets/webgpu/device.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { checkDTypes } from "../cache.js";
import { recordDeclared, signatureOf, warnOf } from "../compiled.js";
import { type ProgramText, emit, optimize, plansOf, schedule } from "../pipeline.js";
import { type Recording, declaredArguments } from "../record/index.js";
import { declarationOfConstant, declarationOfFunction } from "./declarations.js";
import { SharedCode } from "./shared-code.js";
import { sourceMapOf } from "./source-map.js";
import { ModuleTensors, embed, sourceOf } from "./source-of.js";

export interface Bundle {
  readonly code: string;
  readonly map: string;
  readonly declarations: string;
}

export interface BundleOptions {
  readonly targets: readonly TargetName[];
  /** Whether the module may await at its top level, as it must to learn whether a browser has a GPU. */
  readonly canAwait?: boolean;
  /** Leaves out the plans for several ranks, for a runtime that has no MPI. */
  readonly isAlone?: boolean;
  /** Leaves out the variants of this device's target that it does not run, which is much quicker. */
  readonly onlyFor?: Pick<Device, "name" | "variant">;
  /** Where a source file lies, as seen from the bundle. */
  readonly locate?: (file: string) => string;
}

const RUNTIME_CALLS = ["bundled", "bundledSources", "bundledTensor", "preferTargets"];

/** Each may be given or left out, and each such choice is compiled. */
const MAX_OPTIONAL_PARAMETERS = 4;

/** Why a module's exports cannot go into a bundle, if there is a reason that shows without tracing. */
export function obstacleIn(exports: Readonly<Record<string, unknown>>): string | undefined {
  try {
    for (const [name, value] of Object.entries(exports)) {
      const signature = signatureOf(value);
      if (!signature) sourceOf(value, `the export ${name}`);
      const args = signature && (optionalPlaces(signature), declaredArguments(signature));
      if (args instanceof TensorcError) throw args;
    }
    return undefined;
  } catch (error) {
    if (error instanceof TensorcError) return error.reason;
    throw error;
  }
}

export function bundleModule(exports: Readonly<Record<string, unknown>>, options: BundleOptions): Bundle {
  const code: string[] = [];
  const recorded = new Map<unknown, Call[]>();
  const tensors = new ModuleTensors();
  const shared = new SharedCode();
  for (const [name, value] of Object.entries(exports)) {
    const signature = signatureOf(value);
    if (signature) recorded.set(value, recordCalls(value, signature));
    else sourceOf(value, `the export ${name}`, tensors);
  }
  for (const { recording } of [...recorded.values()].flat())
    for (const tensor of assignedCaptures(recording)) tensors.nameOf(tensor);
  const files = new Set<string>();
  const declarations = ['import type { CsrMatrix, Int, Replicated, Split, Tensor } from "tensorc/runtime";'];
  Object.entries(exports).forEach(([name, value], at) => {
    const local = `exported${at}`;
    const signature = signatureOf(value);
    if (signature) {
      const calls = recorded.get(value)!;
      const texts = calls.flatMap((call) => printCall(signature, call, tensors, options, shared));
      for (const { positions } of calls.flatMap(({ recording }) => allNodes(recording.graph.body))) {
        for (const { file } of positions) files.add(file);
      }
      code.push(
        "",
        `const ${local} = bundled(${BUNDLE_FORMAT}, ${sourceOf(signature, name)}, [`,
        ...indent(texts),
        "]);",
      );
      declarations.push(declarationOfFunction(local, signature, calls[0].recording));
    } else {
      code.push("", `const ${local} = ${sourceOf(value, `the export ${name}`, tensors)};`);
      declarations.push(declarationOfConstant(local, value));
    }
    const line = `export { ${local} as ${/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) ? name : literal(name)} };`;
    code.push(line);
    declarations.push(line);
  });
  code.unshift(...printPreference(options), ...shared.declarations(), ...tensors.declarations());
  const used = RUNTIME_CALLS.filter((name) => code.some((line) => line.includes(`${name}(`)));
  const text = `import { ${used.join(", ")} } from "tensorc/runtime";\n${code.join("\n")}\n`;
  const map = sourceMapOf(text, [...files], options.locate);
  return { code: text, map, declarations: `${declarations.join("\n")}\n` };
}

function assignedCaptures({ graph: { parameters, assigned = [] }, captures }: Recording): Tensor[] {
  const first = parameters.length - captures.length;
  return assigned.filter((place) => place >= first).map((place) => captures[place - first] as Tensor);
}

/** Only a GPU can be better than the default device. */
function printPreference({ targets, canAwait }: BundleOptions): string[] {
  const gpus = targets.filter((target) => target === "cuda" || (target === "webgpu" && canAwait));
  return gpus.length > 0 ? ["", `${gpus.includes("webgpu") ? "await " : ""}preferTargets(${literal(gpus)});`] : [];
}

interface Call {
  readonly omitted: readonly number[];
  readonly recording: Recording;
}

function optionalPlaces({ name, parameters, position }: Signature): number[] {
  const optional = parameters.flatMap(({ optional, type }, at) =>
    optional && type.kind !== "static" && type.kind !== "open" ? [at] : [],
  );
  if (optional.length > MAX_OPTIONAL_PARAMETERS) {
    const reason = `${name} has ${optional.length} optional parameters, but a bundle takes at most ${MAX_OPTIONAL_PARAMETERS}`;
    throw new TensorcError(reason, position);
  }
  return optional;
}

/** The call with every argument comes first. */
function recordCalls(fn: unknown, signature: Signature): Call[] {
  const optional = optionalPlaces(signature);
  return Array.from({ length: 2 ** optional.length }, (_, choice) => {
    const omitted = optional.filter((_, bit) => (choice >> bit) & 1);
    const recording = recordDeclared(fn, omitted);
    if (recording instanceof TensorcError) throw recording;
    warnOf(recording);
    return { omitted, recording };
  });
}

function printCall(
  signature: Signature,
  { omitted, recording }: Call,
  tensors: ModuleTensors,
  options: BundleOptions,
  shared: SharedCode,
): string[] {
  const { outline } = outlineOf(signature, declaredArguments(signature, omitted) as unknown[]);
  const captures = recording.captures.map((data) => (tensors.has(data) ? data : embed(data)));
  const fields = [
    `outline: ${literal(outline)},`,
    `form: ${sourceOf(recording.form, `the result of ${signature.name}`, tensors)},`,
    ...(recording.graph.assigned ? [`assigned: ${literal(recording.graph.assigned)},`] : []),
    ...(recording.precision.takesDefault ? ["needsDefaultFloat32: true,"] : []),
    `captures: ${sourceOf(captures, signature.name, tensors)},`,
    ...`forecast: ${printShapeInference(recording.graph)},`.split("\n"),
    "programs: [",
    ...indent(printPrograms(recording.graph, options, shared)),
    "],",
  ];
  return ["{", ...indent(fields), "},"];
}

function printPrograms(graph: Graph, { targets, isAlone, onlyFor }: BundleOptions, shared: SharedCode): string[] {
  if (targets.includes("webgpu")) checkDTypes(graph, { name: "webgpu", lacks: WEBGPU_LACKS });
  const plans = isAlone ? (["one"] as const) : plansOf(graph);
  return plans.flatMap((ranks) => {
    const optimized = new Map<LoopTraits, Graph>();
    const optimizedFor = ({ loops: { traits } }: Backend): Graph => {
      if (!optimized.has(traits)) optimized.set(traits, optimize(graph, ranks, traits));
      return optimized.get(traits) as Graph;
    };
    return [...new Set(targets)].flatMap((target) =>
      Object.entries(backends[target]).flatMap(([variant, backend]) => {
        if (onlyFor?.name === target && onlyFor.variant !== variant) return [];
        const program = emit(schedule(optimizedFor(backend), backend), backend);
        const fields = [
          `target: ${literal(target)},`,
          `variants: ${literal([variant])},`,
          ...(plans.length > 1 ? [`ranks: ${literal(ranks)},`] : []),
          `run: ${shared.named(program.host)},`,
          ...printKernels(program, target, shared),
        ];
        return ["{", ...indent(fields), "},"];
      }),
    );
  });
}

function printKernels({ kernels }: ProgramText, target: TargetName, shared: SharedCode): string[] {
  const { source, names } = kernels;
  if (target === "cpu")
    return [`kernels: ${literal({ ...kernels, source: "" })},`, `source: ${shared.compressed(source)},`];
  if (target !== "js") return [`kernels: ${literal(kernels)},`];
  const body = [...source.split("\n"), `return [${names.join(", ")}];`];
  const define = shared.named(["() => {", ...body, "}"].join("\n"));
  return [`kernels: { source: "", names: ${literal(names)}, define: ${define} },`];
}
