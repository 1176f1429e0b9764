/** Turns a function and its arguments into a graph, by running it on symbols. */
import type { TensorcError } from "../../ir/error.js";
import type { Variable } from "../../ir/expr.js";
import type { Graph } from "../../ir/graph.js";
import type { Leaf } from "../../runtime/calls/program.js";
import type { ResultForm } from "../../runtime/calls/result-form.js";
import { occursTwice } from "../../runtime/calls/shared-arguments.js";
import { type Signature, mapArguments } from "../../runtime/calls/signature.js";
import type { HostArray } from "../../runtime/tensors/from-data.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { takingBackEscapes } from "../stage/escapes.js";
import { withSplit } from "../trace/build.js";
import { Literals } from "../trace/literals.js";
import { type FieldValues, observingFields } from "../trace/observed.js";
import { readIndex } from "../trace/read-back.js";
import { type Aliasing, Trace, at, withTrace } from "../trace/trace.js";
import { fromExpr } from "../trace/traced.js";
import { type Origin, Parameters } from "./parameters.js";
import { type Precision, followDefaultFloat } from "./precision.js";
import { type Container, Results, membersOf } from "./results.js";
import { unreadAssignments } from "./unread.js";

export { declaredArguments } from "./declared.js";

export type AnyFunction = (...args: never[]) => unknown;

export interface Recording {
  /** Its parameters are the leaves of the arguments, then the captures, and then the literals that vary. */
  readonly graph: Graph;
  readonly form: ResultForm;
  readonly captures: readonly (Tensor | HostArray)[];
  /** Whether a call's leaves have the values that plain JavaScript saw while it was traced, and the same aliases. */
  readonly fits: (leaves: readonly Leaf[]) => boolean;
  /** What it read from observed objects. */
  readonly fields: FieldValues;
  readonly literals: Literals;
  /** Places that need two differently named sizes to be equal. */
  readonly conflicts: readonly TensorcError[];
  /** Places that work, but hardly do what was meant. */
  readonly warnings: readonly TensorcError[];
  readonly precision: Precision;
}

export interface RecordOptions extends Pick<Graph, "bucketBytes"> {
  /** Lets plain JavaScript look at sizes and numbers, at the price of one compilation for each value. */
  readonly specializes?: boolean;
  /** Picks numbers to fix at compile time, though the signature does not. */
  readonly isConstant?: (value: number, path: string) => boolean;
}

/** `outdated` are the recordings of such a call whose fields have changed since, the latest first. */
export function record(
  fn: AnyFunction,
  signature: Signature,
  args: readonly unknown[],
  options: RecordOptions = {},
  outdated: readonly Recording[] = [],
): Recording {
  const earlier = outdated.map(({ literals }) => literals);
  const guess = earlier.at(0)?.varying ?? new Set<number>();
  const recording = recordWithAliases(fn, signature, args, options, guess);
  const varying = recording.literals.varyingAfter(earlier);
  const isAsGuessed = String([...varying]) === String([...guess]);
  return isAsGuessed ? recording : recordWithAliases(fn, signature, args, options, varying);
}

/** A function is traced again if it turns out to assign into a tensor that has another name. */
function recordWithAliases(
  fn: AnyFunction,
  signature: Signature,
  args: readonly unknown[],
  options: RecordOptions,
  varying: ReadonlySet<number>,
): Recording {
  for (let aliasing: Aliasing = { followsAliases: false, shared: new Set() }; ;) {
    const trace = new Trace(aliasing, new Literals(varying));
    const { recording, leaves } = recordIn(trace, fn, signature, args, options);
    const assigned = recording.graph.assigned ?? [];
    const twice = assigned.filter((place) => occursTwice(leaves, place)).map((place) => leaves[place] as Tensor);
    const shared = new Set([...aliasing.shared, ...twice]);
    const followsAliases = aliasing.followsAliases || trace.assignments.some(({ tensor }) => trace.joined.has(tensor));
    if (followsAliases === aliasing.followsAliases && shared.size === aliasing.shared.size) return recording;
    aliasing = { followsAliases, shared };
  }
}

/** The `leaves` are those of the arguments, and then the captures. */
function recordIn(
  trace: Trace,
  fn: AnyFunction,
  signature: Signature,
  args: readonly unknown[],
  options: RecordOptions,
): { recording: Recording; leaves: readonly unknown[] } {
  const parameters = new Parameters(trace);
  const results = new Results(signature.name, parameters.named);
  const pinned = new Set<Variable>();
  if (options.specializes) trace.specialization = { values: parameters.values, pinned };

  const run = (): [{ result: ResultForm; warnings: TensorcError[] }, FieldValues] => {
    const containers: Container[] = [];
    const symbols = mapArguments(signature, args, {
      tensor: (tensor, type, path) => parameters.tensor(tensor, type, path),
      wholeTensor: (tensor, path) => fromExpr(readIndex(parameters.tensor(tensor, { kind: "tensor" }, path))),
      number: (value, isWhole, path) =>
        options.isConstant?.(value, path) ? value : parameters.number(value, isWhole, path),
      constant: () => undefined,
      structure: () => undefined,
      container: (_, object) => containers.push({ object, before: membersOf(object) }),
    });
    for (const size of parameters.named.values()) trace.namedSizes.add(size);
    const places = new Map(
      trace.inputs.map(({ object, parameter }) => [object, parameters.definitions.indexOf(parameter)]),
    );
    const call = (): ResultForm => {
      const result = results.form(fn(...(symbols as never[])), signature.result);
      const changes = results.changesTo(containers, places);
      return changes.length > 0 ? { kind: "changing", result, changes } : result;
    };
    return observingFields(() => takingBackEscapes(new Set(containers.map(({ object }) => object)), call));
  };
  const changedInputs = () => trace.inputs.filter(({ object, initial }) => object.value !== initial);
  const [{ result: form, warnings }, fields] = withTrace(trace, () =>
    at(signature.position, () => {
      const outcome = run();
      for (const { object, parameter } of changedInputs())
        results.operands.push(withSplit(object, parameter.split).value);
      trace.requireVisible(results.operands);
      return outcome;
    }),
  );

  const definitions = [...parameters.definitions, ...trace.captures.values(), ...trace.literals.parameters.keys()];
  const assigned = changedInputs().map(({ parameter }) => definitions.indexOf(parameter));
  const graph: Graph = {
    name: signature.name,
    parameters: definitions,
    body: { nodes: trace.root.nodes, results: results.operands },
    assigned: assigned.length > 0 ? assigned : undefined,
    bucketBytes: options.bucketBytes,
  };
  const captures = [...trace.captures.keys()];
  const leaves = [...parameters.leaves, ...captures];
  const shared = [...trace.shared].map((tensor) => leaves.indexOf(tensor));
  const pins = [...parameters.origins].filter(([symbol]) => pinned.has(symbol));
  const precision = followDefaultFloat(graph, trace);
  const recording: Recording = {
    graph,
    form,
    captures,
    fits: fitsCall(
      pins.map(([symbol, origin]) => ({ ...origin, value: parameters.values.get(symbol) })),
      [...new Set([...assigned, ...shared])].map((place) => ({
        place,
        same: leaves.map((leaf) => leaf === leaves[place]),
      })),
      captures,
    ),
    fields,
    literals: trace.literals,
    conflicts: trace.conflicts,
    warnings: [...warnings, ...trace.warnings, ...precision.warnings, ...unreadAssignments(graph, trace.assignments)],
    precision,
  };
  return { recording, leaves };
}

/** A function of its own, so that the test holds on to no argument of the call that was traced. */
function fitsCall(
  pins: readonly (Origin & { readonly value: number | undefined })[],
  aliases: readonly { readonly place: number; readonly same: readonly boolean[] }[],
  captures: readonly unknown[],
): Recording["fits"] {
  return (leaves) => {
    for (const { leaf, axis, value } of pins)
      if (!Object.is(axis === undefined ? leaves[leaf] : (leaves[leaf] as Tensor).shape[axis], value)) return false;
    if (aliases.length === 0) return true;
    const leafAt = (place: number): unknown =>
      place < leaves.length ? leaves[place] : captures[place - leaves.length];
    return aliases.every(({ place, same }) => same.every((is, other) => is === (leafAt(other) === leafAt(place))));
  };
}
