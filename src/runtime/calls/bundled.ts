/** What `tensorc build` writes calls to. Bundles outlive releases, so a format that was once read is always read. */
import { platform } from "#platform";
import type { DType } from "../../ir/dtype.js";
import { TensorcError, formatDiagnostic } from "../../ir/error.js";
import { viewAs } from "../arrays/elements.js";
import { describe } from "../arrays/format.js";
import type { Device, KernelModule, Placement } from "../devices/device.js";
import { world } from "../ranks/world.js";
import type { CsrMatrix } from "../sparse/matrix.js";
import { resplitOnHost } from "../sparse/resplit.js";
import { defaultDevice, standInFor } from "../targets/registry.js";
import { defaultFloat } from "../tensors/default-float.js";
import { upload } from "../tensors/from-data.js";
import { checkSplit } from "../tensors/options.js";
import { Tensor } from "../tensors/tensor.js";
import { type HostProgram, type Leaf, type Program, type ShapeInference, placementOf, runProgram } from "./program.js";
import type { ResultForm } from "./result-form.js";
import { occursTwice, refuseSharedContainers } from "./shared-arguments.js";
import { type ArgumentVisitor, type Signature, type SparseType, mapArguments } from "./signature.js";
import type { TensorType } from "./tensor-type.js";

export const BUNDLE_FORMAT = 2;

/** A tensor that stands in a bundle's text. `bytes` is base 64. */
export interface EmbeddedTensor {
  readonly dtype: DType;
  readonly shape: readonly number[];
  readonly split: number | null;
  readonly bytes: string;
}

export interface BundledProgram {
  readonly target: string;
  /** The kinds of machine that it suits. */
  readonly variants: readonly string[];
  /** Absent if it serves any number of ranks. */
  readonly ranks?: "one" | "many";
  readonly run: HostProgram;
  readonly kernels: KernelModule;
  /** The kernels' source, in place of the module's. */
  readonly source?: () => string;
  /** The same as earlier bundles hold it: a DEFLATE stream in base 64. */
  readonly deflated?: string;
}

/** A function as it was compiled for one choice of the optional arguments. */
export interface BundledCall {
  /** The arguments that it takes, as `outlineOf` spells them. */
  readonly outline: string;
  readonly form: ResultForm;
  /** The places of the leaves that it assigns into. */
  readonly assigned?: readonly number[];
  /** It makes tensors that would be `float64` under that default. */
  readonly needsDefaultFloat32?: boolean;
  /** One that may change is a tensor of the module, which all its functions share. */
  readonly captures: readonly (EmbeddedTensor | Tensor)[];
  /** Under the name that bundles have had for it since format 1. */
  readonly forecast: ShapeInference;
  readonly programs: readonly BundledProgram[];
}

/** The structure of the arguments and their compile-time values, as text, with their parts and the leaves as adapted. */
export function outlineOf(
  signature: Signature,
  args: readonly unknown[],
  adapt: (tensor: Tensor, type: TensorType, path: string) => Tensor = (tensor) => tensor,
  sparse?: ArgumentVisitor["sparse"],
): { outline: string; leaves: Leaf[]; containers: object[]; adapted: Leaf[] } {
  const found = { outline: "", leaves: [] as Leaf[], containers: [] as object[], adapted: [] as Leaf[] };
  const add = (kind: string, leaf: Leaf, adapted: Leaf): void => {
    found.outline += `${kind},`;
    found.leaves.push(leaf);
    found.adapted.push(adapted);
  };
  mapArguments(signature, args.slice(0, signature.parameters.at(-1)?.rest ? undefined : signature.parameters.length), {
    tensor: (tensor, type, path) => add("tensor", tensor, adapt(tensor, type, path)),
    sparse,
    number: (value) => add("number", value, value),
    constant: (value) => (found.outline += `${describe(value)},`),
    structure: (token) => (found.outline += token),
    container: (given) => found.containers.push(given),
  });
  return found;
}

/** @internal An exported constant of a bundle. */
export function bundledTensor({ dtype, shape, split, bytes }: EmbeddedTensor, placement?: Placement): Tensor {
  const decoded = Uint8Array.from(atob(bytes), (character) => character.charCodeAt(0));
  return upload(
    { dtype, shape, data: viewAs(dtype, decoded) },
    split,
    placement ?? { device: defaultDevice(), comm: world },
  );
}

/** @internal The sources of a bundle's kernels, by their numbers. They are held only while a first call may need them. */
export function bundledSources(compressed: string): (number: number) => string {
  let held: WeakRef<(number: number) => string> | undefined;
  return (number) => {
    const sources = held?.deref() ?? platform.archive!.decompress(compressed);
    held = new WeakRef(sources);
    return sources(number);
  };
}

/** @internal An exported function of a bundle. */
export function bundled(format: number, signature: Signature, calls: readonly BundledCall[]): unknown {
  if (format > BUNDLE_FORMAT) {
    const reason = `${signature.name} was built in bundle format ${format}, but this tensorc reads only up to ${BUNDLE_FORMAT}`;
    throw new TensorcError(reason, undefined, "Update tensorc, or build the bundle again with this version.");
  }
  const fn = new BundledFunction(signature, calls);
  return Object.defineProperty((...args: unknown[]) => fn.call(args), "name", { value: signature.name });
}

/** The compiler's symbols are of a subclass. */
const isTraced = (value: unknown): boolean => value instanceof Tensor && value.constructor !== Tensor;

class BundledFunction {
  readonly #loaded = new Map<BundledProgram, Program>();
  #hasWarned = false;

  constructor(
    private readonly signature: Signature,
    private readonly calls: readonly BundledCall[],
  ) {}

  call(args: readonly unknown[]): unknown {
    const { name, position } = this.signature;
    if (args.some(isTraced)) {
      const reason = `${name} was built ahead of time, so it cannot be traced by grad, jit or another compiled function`;
      throw new TensorcError(reason, position, 'Import its source, or give the plugin "prebuild": false.');
    }
    const given = outlineOf(
      this.signature,
      args,
      (...found) => this.#withDeclaredSplit(...found),
      (...found) => this.#withStandardCut(...found),
    );
    const call = this.calls.find((candidate) => candidate.outline === given.outline);
    if (!call) {
      const reason = `${name} was built ahead of time, and not for these arguments`;
      throw new TensorcError(reason, position, "A bundle has only the default of each compile-time value.");
    }
    if (call.needsDefaultFloat32 && defaultFloat() !== "float32") {
      const reason = `${name} was built ahead of time with float32 as the default float, which is now ${defaultFloat()}`;
      throw new TensorcError(reason, position, "Call setDefaultFloat at the top of that file too, and build it again.");
    }
    const { form, assigned = [] } = call;
    const originals = [...given.leaves, ...call.captures];
    refuseSharedContainers(this.signature, form, given);
    if (assigned.some((place) => occursTwice(originals, place))) {
      const reason = `${name} was built ahead of time, so it cannot be given a tensor twice that it assigns into`;
      throw new TensorcError(reason, position, "Pass a copy for one of them.");
    }
    const wanted = placementOf(name, given.adapted);
    const placement = { ...wanted, device: this.#deviceFor(call, wanted.device) };
    const operands = [...given.adapted, ...call.captures].map((leaf) => {
      if (typeof leaf === "number") return leaf;
      if (!(leaf instanceof Tensor)) return bundledTensor(leaf, placement);
      return leaf.placement.device === placement.device ? leaf : leaf.to(placement.device.name);
    });
    const program = this.#programFor(call, placement);
    const result = runProgram({ name, program, form, assigned, placement, given }, operands);
    for (const place of assigned) storeBack(operands[place] as Tensor, originals[place] as Tensor);
    return result;
  }

  #withDeclaredSplit(tensor: Tensor, type: TensorType, path: string): Tensor {
    const split = checkSplit(type.split, tensor.ndim);
    if (tensor.split === split || tensor.comm.size === 1) return tensor;
    if (type.split === undefined) this.#warnOfGather(tensor, path);
    return tensor.redistributed(split);
  }

  #withStandardCut(matrix: CsrMatrix, { split }: SparseType, path: string): CsrMatrix {
    if (split === undefined && matrix.split !== null) this.#warnOfGather(matrix, path);
    return resplitOnHost(matrix, split === 0 ? 0 : null);
  }

  #warnOfGather({ comm, split }: Tensor | CsrMatrix, path: string): void {
    if (comm.size === 1 || comm.rank !== 0 || this.#hasWarned) return;
    this.#hasWarned = true;
    const reason = `${this.signature.name} was built for a replicated ${path}, so the split one is gathered whole`;
    console.warn(formatDiagnostic("warning", reason, this.signature.position, `Declare it as Split<${split}>.`));
  }

  #deviceFor({ programs }: BundledCall, wanted: Device): Device {
    const targets = [...new Set(programs.map(({ target }) => target))];
    if (targets.includes(wanted.name)) return wanted;
    return (
      standInFor(wanted, targets) ??
      raise(`${this.signature.name} was built for ${targets.join(" and ")}, but it is called on ${wanted.name}`)
    );
  }

  #programFor({ programs, forecast }: BundledCall, { device, comm }: Placement): Program {
    const found = programs.find(
      ({ target, variants, ranks }) =>
        target === device.name && variants.includes(device.variant) && ranks !== (comm.size === 1 ? "many" : "one"),
    );
    if (!found) raise(`${this.signature.name} was not built for the ${device.variant} variant of ${device.name}`);
    if (!this.#loaded.has(found)) {
      const { run, kernels, deflated } = found;
      const source =
        deflated === undefined ? (found.source?.() ?? kernels.source) : (platform.inflate?.(deflated) as string);
      this.#loaded.set(found, { run, inferShapes: forecast, kernels: device.load({ ...kernels, source }) });
    }
    return this.#loaded.get(found) as Program;
  }
}

/** The program assigned into `changed`, which may be `original` on another device or under another split. */
function storeBack(changed: Tensor, original: Tensor): void {
  if (changed === original) return;
  const moved = changed.to(original.device);
  const resplit = moved.redistributed(original.split);
  original.adopt(resplit);
  for (const temporary of [changed, moved, resplit]) temporary.dispose();
}

function raise(reason: string): never {
  throw new TensorcError(reason, undefined, "Build it again, with that target after --target.");
}
