/** Packs the panels of an operand that is the same in all turns of a loop once, before the loop. */
import type { Block, Definition, Launch, Loop, Node, Value } from "../../../ir/graph.js";
import { type Memory, type Stage, allStatements, mentionedIn } from "../../../ir/kernel.js";
import type { Names } from "../../../ir/names.js";
import { hoistFrom } from "../../../ir/passes/hoist-invariants.js";
import { allNodes, usesOf } from "../../../ir/uses.js";
import { PACKING } from "./panels.js";

/** For each node that stands directly in a loop, what differs from turn to turn of that loop. */
export function varyingAround(block: Block): Map<Node, ReadonlySet<Definition>> {
  const found = new Map<Node, ReadonlySet<Definition>>();
  for (const loop of allNodes(block).filter((node) => node.kind === "loop")) {
    const varying = new Set(loop.state);
    for (const node of loop.body.nodes) {
      found.set(node, varying);
      const isAlias = node.kind === "reshape" && ![...usesOf(node)].some((use) => varying.has(use));
      if (!isAlias) for (const output of node.outputs) varying.add(output);
    }
  }
  return found;
}

/** The loop's body must be scheduled. */
export function hoistPacking(loop: Loop, names: Names): Node[] {
  const packers = new Map<Stage, Launch>();
  for (const launch of loop.body.nodes.filter((node) => node.kind === "launch")) {
    for (const stage of launch.kernel.stages.filter(({ name }) => name === PACKING)) {
      const stored = storedBy([stage]);
      const outputs = launch.outputs.filter((output) => stored.has(memoryOf(launch, output)));
      packers.set(stage, { ...launchOf(launch, [stage], outputs, names.fresh("k_panels")), bases: [] });
    }
  }
  if (packers.size === 0 || loop.mayFailAlone) return [loop];
  // A trial shows which may leave. The others stay stages, and cost no launch.
  const trial = allNodes({ nodes: hoistFrom(launchingApart(loop, packers)), results: [] });
  const staying = trial.flatMap((node) => (node.kind === "loop" ? node.body.nodes : []));
  const leaving = new Map([...packers].filter(([, packer]) => !staying.includes(packer)));
  return leaving.size > 0 ? hoistFrom(launchingApart(loop, leaving)) : [loop];
}

function launchingApart(loop: Loop, packers: ReadonlyMap<Stage, Launch>): Loop {
  const nodes = loop.body.nodes.flatMap((node): Node[] => {
    const apart = node.kind === "launch" ? node.kernel.stages.flatMap((stage) => packers.get(stage) ?? []) : [];
    if (node.kind !== "launch" || apart.length === 0) return [node];
    const stages = node.kernel.stages.filter((stage) => !packers.has(stage));
    const outputs = node.outputs.filter((output) => !apart.some((packer) => packer.outputs.includes(output)));
    return [...apart, launchOf(node, stages, outputs, node.kernel.name)];
  });
  return { ...loop, body: { ...loop.body, nodes } };
}

const arrayOf = ({ kernel, inputs, outputs }: Launch, value: Value) =>
  kernel.arrays[[...inputs, ...outputs].indexOf(value)];
const memoryOf = (launch: Launch, value: Value): Memory => arrayOf(launch, value).memory;

function storedBy(stages: readonly Stage[]): Set<Memory> {
  const statements = stages.flatMap(({ body }) => allStatements(body));
  return new Set(
    statements.flatMap(({ statement }) => {
      if (statement.kind === "call") return statement.arrays.filter((_, at) => statement.routine.arrays[at].written);
      return statement.kind === "store" ? [statement.memory] : [];
    }),
  );
}

/** A launch of some of the stages, which is given only what they use. */
function launchOf(whole: Launch, stages: readonly Stage[], outputs: readonly Value[], name: string): Launch {
  const written = outputs.map((output) => arrayOf(whole, output));
  const { arrays: touched, exprs: used } = mentionedIn(stages.flatMap(({ body }) => body));
  for (const { tasks } of stages) used.add(tasks);
  for (const { bytesPerThread } of written) if (bytesPerThread) used.add(bytesPerThread);
  const inputs = [...whole.inputs, ...whole.outputs].filter(
    (value) => !outputs.includes(value) && touched.has(memoryOf(whole, value).id),
  );
  const arrays = [...inputs.map((input) => ({ ...arrayOf(whole, input), written: false })), ...written];
  const isUsed = (_: unknown, at: number): boolean => used.has(whole.kernel.scalars[at]);
  const kernel = { ...whole.kernel, name, arrays, scalars: whole.kernel.scalars.filter(isUsed), stages };
  return { ...whole, kernel, inputs, outputs, scalars: whole.scalars.filter(isUsed) };
}
