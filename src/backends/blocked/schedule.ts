/** The schedule for cores and caches, which `cpu` and `js` share. It turns each group of nodes into one kernel. */
import { Assumptions } from "../../ir/assumptions.js";
import type { Block, Launch, Value } from "../../ir/graph.js";
import { Names } from "../../ir/names.js";
import { blockPass } from "../../ir/rewrite.js";
import { usersIn } from "../../ir/uses.js";
import type { Backend } from "../backend.js";
import { kernelName } from "../draft.js";
import { EarlierKernels, type Holds } from "./earlier-kernels.js";
import { foldsRows, groupByRows } from "./group.js";
import { KernelWriter } from "./kernel-writer.js";
import type { Machine } from "./machine.js";
import { hoistPacking, varyingAround } from "./product/hoist-packing.js";

export function scheduleBlocked(machine: Machine): Backend["schedule"] {
  return (graph, fuses) => {
    const names = new Names();
    const varying = varyingAround(graph.body);
    const { assumptions = new Assumptions() } = graph;
    const earlier = new EarlierKernels(assumptions);
    return blockPass((block: Block): Block => {
      const users = usersIn(block);
      const steps = fuses
        ? groupByRows(block.nodes, assumptions)
        : block.nodes.flatMap((node) => groupByRows([node], assumptions));
      const nodes = steps.map((step) => {
        if (step.kind !== "group") return step;
        const isLocal = (value: Value): boolean =>
          (users.get(value) ?? []).every((user) => step.members.some(({ node }) => node === user));
        const locals = step.members
          .filter((member) => !foldsRows(member))
          .flatMap(({ node }) => node.outputs.filter(isLocal));
        const subject = { members: step.members, locals: step.members.length > 1 ? locals : [] };
        const inLoop = varying.get(step.members[0].node);
        const write = (holds: Holds): Launch =>
          new KernelWriter(machine, holds, subject.members, subject.locals).write(inLoop);
        const launch = inLoop
          ? write((condition) => assumptions.holds(condition, false))
          : earlier.launchFor(subject, write);
        const positions = [...new Set(step.members.flatMap(({ node }) => node.positions))];
        const stored = launch.outputs.filter((output) =>
          step.members.some(({ node }) => node.outputs.includes(output)),
        );
        return {
          ...launch,
          positions,
          kernel: { ...launch.kernel, positions, name: kernelName(names, graph.name, stored) },
        };
      });
      return { ...block, nodes: nodes.flatMap((node) => (node.kind === "loop" ? hoistPacking(node, names) : [node])) };
    })(graph);
  };
}
