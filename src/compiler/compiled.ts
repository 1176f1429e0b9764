/** Functions that compile themselves when they are called, once for each kind of arguments. */
import { TensorcError, formatDiagnostic } from "../ir/error.js";
import { isValue } from "../ir/graph.js";
import { describe } from "../runtime/arrays/format.js";
import { type Leaf, placementOf, runProgram } from "../runtime/calls/program.js";
import { refuseSharedContainers } from "../runtime/calls/shared-arguments.js";
import { type Parameter, type Signature, mapArguments } from "../runtime/calls/signature.js";
import type { Placement } from "../runtime/devices/device.js";
import { communicatorOf, world } from "../runtime/ranks/world.js";
import { refuseUncompiledCaller } from "../runtime/system/uncompiled.js";
import { deviceNamed } from "../runtime/targets/registry.js";
import { isDouble, isSingle } from "../runtime/tensors/default-float.js";
import { upload } from "../runtime/tensors/from-data.js";
import { checkOptions, isPlainObject, withoutOptions } from "../runtime/tensors/options.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import { type Programs, RecentlyUsed, programsFor } from "./cache.js";
import { type Arguments, CallGuard, CallKey, NO_OPTIONS } from "./call-key.js";
import { defaultedResult, mixedPrecisionIn, noteDefaulted } from "./default-float.js";
import { type AnyFunction, type RecordOptions, type Recording, declaredArguments, record } from "./record/index.js";
import { fail, isTracing } from "./trace/trace.js";
import { copyOf } from "./trace/traced.js";

interface Variant {
  readonly recording: Recording;
  readonly placement: Placement;
  readonly programs: Programs;
  /** The values of the parameters that follow the arguments. */
  readonly hidden: readonly Leaf[];
  /** It is a function of the library on `float64`, and has not been warned of. */
  mayMixPrecisions: boolean;
}

const MAX_VARIANTS = 256;
/** Of those that differ only in the fields that they read. Those may change back, as a mode does. */
const MAX_OUTDATED = 8;

const MAX_RECENT = 4;
const NOT_CALLED = Symbol("not called");

const fits = ({ placement, recording }: Variant, wanted: Placement, leaves: readonly Leaf[]): boolean =>
  placement.device === wanted.device && placement.comm.size === wanted.comm.size && recording.fits(leaves);

function currentIn(known: readonly Variant[], wanted: Placement, leaves: readonly Leaf[]): Variant | undefined {
  for (const one of known) if (fits(one, wanted, leaves) && one.recording.fields.areCurrent) return one;
  return undefined;
}

class Compilations {
  /** The latest kinds of call, each with the variants under its key. */
  #recent: readonly { readonly guard: CallGuard; readonly known: readonly Variant[] }[] = [];
  readonly #variants = new RecentlyUsed<readonly Variant[]>(MAX_VARIANTS);

  constructor(
    readonly fn: AnyFunction,
    readonly signature: Signature,
    private readonly options: RecordOptions & { readonly isLibrary?: boolean },
  ) {}

  /** `place` may move a call that has no tensors to say where it runs. */
  call(args: readonly unknown[], place?: (found: Placement) => Placement): unknown {
    for (const { guard, known } of this.#recent) {
      const given = guard.admit(args);
      const result = given ? this.#callKnown(known, given, place) : NOT_CALLED;
      if (result !== NOT_CALLED) return result;
    }
    const visitor = new CallKey(this.options.isConstant);
    mapArguments(this.signature, args, visitor);
    const { key, leaves } = visitor;
    const wanted = this.#placementOf(leaves, place);
    let known = this.#variants.get(key) ?? [];
    let variant = currentIn(known, wanted, leaves);
    if (!variant) {
      const outdated = known.filter((one) => fits(one, wanted, leaves)).map(({ recording }) => recording);
      variant = this.#compile(args, wanted, outdated);
      const kept = known.filter(
        ({ recording }) => outdated.indexOf(recording) < MAX_OUTDATED && !recording.fields.holdReplacedTensor,
      );
      this.#variants.set(key, (known = [variant, ...kept.slice(0, MAX_VARIANTS - 1)]));
      this.#recent = [];
    }
    const guard = CallGuard.for(args, leaves, this.options.isConstant !== undefined);
    if (guard) this.#recent = [{ guard, known }, ...this.#recent.slice(0, MAX_RECENT - 1)];
    return this.#run(variant, visitor, wanted);
  }

  #callKnown(known: readonly Variant[], given: Arguments, place?: (found: Placement) => Placement): unknown {
    const wanted = this.#placementOf(given.leaves, place);
    const variant = currentIn(known, wanted, given.leaves);
    return variant ? this.#run(variant, given, wanted) : NOT_CALLED;
  }

  #placementOf(leaves: readonly Leaf[], place?: (found: Placement) => Placement): Placement {
    const found = placementOf(this.signature.name, leaves);
    return place ? place(found) : found;
  }

  #run(variant: Variant, given: Arguments, placement: Placement): unknown {
    const { programs, recording, hidden } = variant;
    const { form, graph } = recording;
    const { name } = this.signature;
    const { leaves } = given;
    const operands = hidden.length > 0 ? [...leaves, ...hidden] : leaves;
    refuseSharedContainers(this.signature, form, given);
    if (variant.mayMixPrecisions) {
      const warning = mixedPrecisionIn(name, recording, leaves);
      if (warning) show(warning);
      variant.mayMixPrecisions = warning === undefined;
    }
    const program = programs.for(operands);
    const result = runProgram({ name, program, form, assigned: graph.assigned, placement, given }, operands);
    if (form.kind === "tensor" && isSingle(form.dtype))
      (result as Tensor).defaulted = defaultedResult(recording, leaves);
    return result;
  }

  #compile(args: readonly unknown[], placement: Placement, outdated: readonly Recording[]): Variant {
    const recording = record(this.fn, this.signature, args, this.options, outdated);
    warnOf(recording);
    const captures = recording.captures.map((data) => {
      if (!(data instanceof Tensor)) return upload(data, null, placement);
      if (data.placement.device === placement.device) return data;
      const problem = `runs on ${placement.device.name}, but it closes over a tensor on ${data.device}`;
      throw new TensorcError(
        `${this.signature.name} ${problem}`,
        this.signature.position,
        "Pass that tensor as an argument.",
      );
    });
    const hidden = [...captures, ...recording.literals.parameters.values()];
    const hasDoubles = recording.graph.parameters.some((given) => isValue(given) && isDouble(given.dtype));
    const mayMixPrecisions = hasDoubles && this.options.isLibrary === true;
    return { recording, placement, hidden, mayMixPrecisions, programs: programsFor(recording.graph, placement) };
  }
}

const shownWarnings = new Set<string>();

/** Each place is warned of once, by one rank. */
function show(warning: string): void {
  if (!shownWarnings.has(warning) && world.rank === 0) console.warn(warning);
  shownWarnings.add(warning);
}

export function warnOf({ warnings }: Recording): void {
  for (const { reason, position, hint } of warnings) show(formatDiagnostic("warning", reason, position, hint));
}

const definitions = new WeakMap<object, Compilations>();

function wrap<F extends AnyFunction>(compilations: Compilations, call: (...args: never[]) => unknown): F {
  definitions.set(call, compilations);
  return Object.defineProperty(call, "name", { value: compilations.signature.name }) as F;
}

/** What an exported function of a `.tensor.ts` file becomes. Inside another compiled function it is just a helper. */
export function compiled<F extends AnyFunction>(fn: F, signature: Signature, options: RecordOptions = {}): F {
  const compilations = new Compilations(fn, signature, options);
  return wrap(compilations, (...args) => (isTracing() ? fn(...args) : compilations.call(args)));
}

/** The signature of a compiled function. Anything else has none. */
export const signatureOf = (value: unknown): Signature | undefined => definitions.get(value as object)?.signature;

/**
 * Traces a compiled function from its declared signature alone. If that does not say enough, the reason is returned;
 * a fault in the function is thrown. `omitted` are the places of optional parameters to leave out.
 */
export function recordDeclared(value: unknown, omitted: readonly number[] = []): Recording | TensorcError {
  const { fn, signature } = definitions.get(value as object) as Compilations;
  const args = declaredArguments(signature, omitted);
  return args instanceof TensorcError ? args : record(fn, signature, args);
}

/** The compiled functions among a module's exports, each under the name by which it is exported. */
export function compiledExports(exports: Readonly<Record<string, unknown>>): [name: string, fn: unknown][] {
  return Object.entries(exports).filter(([, value]) => signatureOf(value));
}

/**
 * Compiles a plain function, whose tensor operations then run as fused kernels.
 * If it does JavaScript arithmetic on a size or a number argument, each value of that is compiled on its own.
 * @example
 * const norm = jit((x: Tensor) => sqrt(sum(mul(x, x))));
 */
export const jit = withoutOptions("jit", <F extends AnyFunction>(fn: F): F => {
  if (typeof fn !== "function") throw new TensorcError(`jit takes a function, but was given ${describe(fn)}`);
  return definitions.has(fn) ? fn : compiled(fn, { name: fn.name || "jit", parameters: [] }, { specializes: true });
});

export interface LibraryEntry {
  readonly name: string;
  /** The names of its operands. "count?" may be left out, and "...specs" takes the rest. */
  readonly operands: readonly string[];
  /** The keys of its last argument, an options object. */
  readonly options?: readonly string[];
  /** The options whose numbers are run-time values, as those of operands are. */
  readonly runTimeOptions?: readonly string[];
  /** Picks numbers to fix at compile time. `path` is such as "specs[0][2]". */
  readonly isConstant?: RecordOptions["isConstant"];
}

/** A result is never the object of an operand, so that assigning into one does not change the other. */
const ownResult = (result: unknown): unknown =>
  result instanceof Tensor ? copyOf(result) : Array.isArray(result) ? result.map(ownResult) : result;

function placer({ device, comm }: Record<string, unknown> = NO_OPTIONS): ((found: Placement) => Placement) | undefined {
  if (device === undefined && comm === undefined) return undefined;
  return (found) => ({
    device: device === undefined ? found.device : deviceNamed(device),
    comm: comm === undefined ? found.comm : communicatorOf(comm),
  });
}

/** A look at the stack costs as much as a small call, so later calls get one only if they give a condition. */
const WATCHED_CALLS = 200;

const mayBeCondition = (result: unknown): boolean =>
  result instanceof Tensor && result.dtype === "bool" && result.shape.length === 0;

/**
 * A function of the library. Inside a trace it records its nodes; outside, it is compiled and run at once.
 * `define` always gets every operand, with a rest as one array, and then an options object.
 */
export function libraryFunction<F extends AnyFunction>(entry: LibraryEntry, define: AnyFunction): F {
  const { name, operands, options: known = [], runTimeOptions = [] } = entry;
  const hasRest = operands.at(-1)?.startsWith("...") ?? false;
  const required = operands.filter((operand) => /^\w+$/.test(operand)).length;
  const fields = Object.fromEntries(runTimeOptions.map((key) => [key, { kind: "open" } as const]));
  const parameters: Parameter[] = [
    ...operands.map((operand) => ({ name: operand.replace(/\W/g, ""), type: { kind: "open" } as const })),
    { name: "options", type: { kind: "record", fields } },
  ];
  const trace = (...args: unknown[]): unknown => noteDefaulted(args, define(...(args as never[])));
  const compilations = new Compilations(trace, { name, parameters }, { isConstant: entry.isConstant, isLibrary: true });
  let calls = 0;

  return wrap(compilations, (...given: unknown[]) => {
    const endsInOptions =
      (given.length > required && isPlainObject(given.at(-1))) || (!hasRest && given.length > operands.length);
    const options = (endsInOptions ? given.pop() : undefined) as Record<string, unknown> | undefined;
    checkOptions(name, options, known);
    if (given.length < required || (!hasRest && given.length > operands.length)) {
      fail(
        `${name} takes (${operands.join(", ")}), but was given ${given.length} ${given.length === 1 ? "operand" : "operands"}`,
      );
    }
    const args = hasRest ? [...given.slice(0, operands.length - 1), given.slice(operands.length - 1)] : given;
    while (args.length < operands.length) args.push(undefined);
    args.push(options ?? NO_OPTIONS);
    const result = isTracing() ? ownResult(trace(...args)) : compilations.call(args, placer(options));
    if (calls++ < WATCHED_CALLS || mayBeCondition(result)) refuseUncompiledCaller();
    return result;
  });
}
