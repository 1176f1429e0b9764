/** The recording of a graph: which block takes the next node, and where in the source we are. */
import { type SourcePosition, TensorcError } from "../../ir/error.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { type Definition, type Node, type Operand, type Value, isValue } from "../../ir/graph.js";
import { boundBy, definitionsIn, operandsOf } from "../../ir/uses.js";
import type { Defaulted } from "../../runtime/tensors/default-float.js";
import type { HostArray } from "../../runtime/tensors/from-data.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import type { Literals } from "./literals.js";
import type { TracedTensor } from "./traced.js";

const MAX_NODES = 100_000;
const MAX_NESTING = 64;

/** A block that is being recorded. One that is never put into a node is simply dropped. */
export class Scope {
  readonly nodes: Node[] = [];
  /** Sizes that checks in this block have shown to equal others. */
  readonly equalSizes = new Map<Expr, Expr>();
  readonly depth: number;

  constructor(readonly outer?: Scope) {
    this.depth = outer ? outer.depth + 1 : 0;
    if (this.depth > MAX_NESTING) {
      fail(
        `branches and loops on run-time values may nest at most ${MAX_NESTING} deep`,
        "Is this a recursion? Write it as a loop.",
      );
    }
  }

  encloses(inner: Scope | undefined): boolean {
    return inner !== undefined && (inner === this || this.encloses(inner.outer));
  }
}

/** What a trace knows of tensors that have several names. Both are learned from an earlier trace. */
export interface Aliasing {
  /** Whether to work out which object a variable holds where that is decided at run time. */
  readonly followsAliases: boolean;
  /** The tensors that the function is given twice, and assigns into. */
  readonly shared: ReadonlySet<Tensor>;
}

/** A tensor from outside: an argument, or one that the function closes over. */
interface Input {
  readonly given: Tensor;
  readonly parameter: Value;
  /** What the function holds in its place, and the value that this starts with. */
  readonly object: TracedTensor;
  readonly initial: Value;
}

export interface Assignment {
  readonly tensor: TracedTensor;
  /** The other objects that it may change. */
  readonly aliases: readonly TracedTensor[];
  readonly before: Value;
  readonly value: Value;
  readonly position: SourcePosition | undefined;
  /** It is under `grad`, which may need only its derivative. */
  isDifferentiated?: boolean;
}

export class Trace implements Aliasing {
  readonly followsAliases: boolean;
  readonly shared: ReadonlySet<Tensor>;
  readonly inputs: Input[] = [];
  readonly assignments: Assignment[] = [];
  /** The tensors that have met others where paths join, and those that came of that. */
  readonly joined = new WeakSet<TracedTensor>();
  readonly root = new Scope();
  scope = this.root;
  position: SourcePosition | undefined;
  /** The library vouches for the indices and sizes of what is being recorded. */
  isTrusted = false;
  /** Data that the function closes over or spells out. Each becomes a hidden parameter. */
  readonly captures = new Map<Tensor | HostArray, Value>();
  /** The one object that stands for each tensor that it closes over. */
  readonly standIns = new Map<Tensor, TracedTensor>();
  /** The sizes to which the signature gives names. */
  readonly namedSizes = new Set<Expr>();
  /** Places where the code, whatever its input, needs two of those to be equal. */
  readonly conflicts: TensorcError[] = [];
  readonly warnings: TensorcError[] = [];
  /** The tensors that are `float32` for want of anything else. Of data, it is known whether that rounded it. */
  readonly defaulted = new Map<Value, Defaulted | undefined>();
  /** Under `jit`, the values that the parameters have in this call, and those that plain JavaScript has looked at. */
  specialization: { readonly values: ReadonlyMap<Variable, number>; readonly pinned: Set<Variable> } | undefined;
  readonly #homes = new Map<Definition, Scope>();
  #nodeCount = 0;

  constructor(
    { followsAliases, shared }: Aliasing,
    readonly literals: Literals,
  ) {
    this.followsAliases = followsAliases;
    this.shared = shared;
  }

  /** Takes `object` to stand for `given`, unless another one must. Gives the one that does. */
  admit(given: Tensor, parameter: Value, object: TracedTensor): TracedTensor {
    const earlier = this.shared.has(given) ? this.inputs.find((input) => input.given === given) : undefined;
    if (!earlier) this.inputs.push({ given, parameter, object, initial: object.value });
    return earlier?.object ?? object;
  }

  define(definitions: Iterable<Definition>, scope = this.scope): void {
    for (const defined of definitions) this.#homes.set(defined, scope);
  }

  /** Drops the nodes of the current block after the first `count`. */
  truncate(count: number): void {
    for (const { outputs } of this.scope.nodes.splice(count)) for (const output of outputs) this.#homes.delete(output);
  }

  /** Whether all that these operands need is defined in the current block or one around it. */
  sees(operands: readonly Operand[]): boolean {
    return this.#hidden(operands) === undefined;
  }

  #hidden(operands: readonly Operand[], bound: readonly Definition[] = []): Definition | undefined {
    return [...definitionsIn(operands)].find(
      (use) => !bound.includes(use) && !this.#homes.get(use)?.encloses(this.scope),
    );
  }

  requireVisible(operands: readonly Operand[], bound?: readonly Definition[]): void {
    const hidden = this.#hidden(operands, bound);
    if (!hidden) return;
    const what = hidden.name || (isValue(hidden) ? "a tensor" : "a number");
    fail(
      `${what} was made inside a branch, a loop or another compiled call, and cannot be used here`,
      "Assign it to a variable that is declared outside, or return it.",
    );
  }

  emit(node: Node): void {
    if (++this.#nodeCount > MAX_NODES) fail(`a compiled function may have at most ${MAX_NODES} operations`);
    this.requireVisible(operandsOf(node), boundBy(node));
    this.scope.nodes.push(node);
    this.define(node.outputs);
  }
}

let active: Trace | undefined;

export const isTracing = (): boolean => active !== undefined;

export function currentTrace(): Trace {
  return active ?? fail("a value of a compiled function was used after that function had been compiled");
}

/** Runs `record` with `trace` as the current one, or with none. */
export function withTrace<T>(trace: Trace | undefined, record: () => T): T {
  const outer = active;
  active = trace;
  try {
    return record();
  } catch (error) {
    throw locate(error);
  } finally {
    active = outer;
  }
}

/** Runs `record` with its nodes going to the end of `scope`. A scope may be entered any number of times. */
export function within<T>(scope: Scope, record: () => T): T {
  const trace = currentTrace();
  const outer = trace.scope;
  trace.scope = scope;
  try {
    return record();
  } finally {
    trace.scope = outer;
  }
}

/** Runs `action` as written at `position`, so that its nodes and errors point there. */
export function at<T>(position: SourcePosition | undefined, action: () => T): T {
  const trace = active;
  if (!trace || !position) return action();
  const outer = trace.position;
  trace.position = position;
  try {
    return action();
  } catch (error) {
    throw locate(error);
  } finally {
    trace.position = outer;
  }
}

/** The runtime's checks know no positions. */
function locate(error: unknown): unknown {
  const lacksPlace = error instanceof TensorcError && !error.position && active?.position;
  if (!lacksPlace) return error;
  return needing(numbersNeededBy(error), new TensorcError(error.reason, active?.position, error.hint));
}

const neededNumbers = new WeakMap<TensorcError, readonly Expr[]>();

/** The run-time numbers that might not have caused this error, had they been known at compile time. */
export const numbersNeededBy = (error: unknown): readonly Expr[] => neededNumbers.get(error as TensorcError) ?? [];

export function needing(numbers: readonly Expr[], error: TensorcError): TensorcError {
  neededNumbers.set(error, [...numbersNeededBy(error), ...numbers]);
  return error;
}

/** Fails for want of the value of `number`. If that is a loop's counter, the loop may be unrolled instead. */
export function failWithout(number: Expr, reason: string, hint?: string): never {
  throw needing([number], new TensorcError(reason, active?.position, hint));
}

/** The `positions` of a node that is recorded now. */
export const here = (): SourcePosition[] => (active?.position ? [active.position] : []);

export function fail(reason: string, hint?: string): never {
  throw new TensorcError(reason, active?.position, hint);
}
