/** Finds the assignments whose elements nothing reads. */
import { TensorcError } from "../../ir/error.js";
import type { Definition, Graph } from "../../ir/graph.js";
import { removeDead } from "../../ir/passes/remove-dead.js";
import { allNodes } from "../../ir/uses.js";
import type { Assignment } from "../trace/trace.js";

const definedIn = ({ body }: Graph): Set<Definition> =>
  new Set(allNodes(body).flatMap((node): readonly Definition[] => node.outputs));

/** One line of source may assign many times, as in a helper. It is useless only if it always is. */
export function unreadAssignments(graph: Graph, assignments: readonly Assignment[]): TensorcError[] {
  if (!assignments.some(({ position }) => position)) return [];
  const recorded = definedIn(graph);
  const live = definedIn(removeDead(graph));
  const read = new Set(assignments.filter((one) => one.isDifferentiated || live.has(one.value)).map(placeOf));
  const unread = assignments.filter((one) => one.position && recorded.has(one.value) && !read.has(placeOf(one)));
  return [...new Map(unread.map((one) => [placeOf(one), one.position])).values()].map(
    (position) =>
      new TensorcError(
        "nothing ever reads what is assigned here",
        position,
        "A subscript that is read gives a tensor of its own, not a view. To change x, assign to x[i][j] itself.",
      ),
  );
}

const placeOf = ({ position }: Assignment): string => `${position?.file}:${position?.line}:${position?.column}`;
