/**
 * Finds the nodes that can share one loop over blocks of rows. Each then reads what the one before it wrote, or has
 * just read, from cache, and a result that only the group uses never exists whole.
 */
import { ONE, type Read, type Variable } from "../../ir/expr.js";
import { type Axis, type Definition, type Node, type Work, isWork } from "../../ir/graph.js";
import { isProductShaped } from "../../ir/passes/merge-neighbors.js";
import { readsIn } from "../../ir/traverse.js";
import { expressionsOf, usesOf } from "../../ir/uses.js";

export interface Member {
  readonly node: Work;
  /** The axis that runs over the group's rows. A node that is alone needs none. */
  readonly row?: Axis;
}

export interface Group {
  readonly kind: "group";
  readonly members: readonly Member[];
}

const MAX_MEMBERS = 12;
/** How far ahead members are looked for. */
const WINDOW = 40;
/** What a member may move ahead of, if it does not need it. */
const PASSABLE: readonly Node["kind"][] = ["reshape", "check", "collective"];

/** Whether the member's outputs are complete only when all rows are done. */
export const foldsRows = ({ node, row }: Member): boolean => node.kind === "scatter" || row !== node.axes[0];

export function groupByRows(nodes: readonly Node[]): (Exclude<Node, Work> | Group)[] {
  const steps: (Exclude<Node, Work> | Group)[] = [];
  const waiting = [...nodes];
  for (let node = waiting.shift(); node; node = waiting.shift()) {
    if (!isWork(node)) {
      steps.push(node);
      continue;
    }
    const { before, members, after } = grow(node, waiting.splice(0, WINDOW));
    steps.push(...groupByRows(before), { kind: "group", members });
    waiting.unshift(...after);
  }
  return steps;
}

const readsOf = (node: Work): Read[] => readsIn(expressionsOf(node));
const readsByRow = (node: Work, row: Variable): Read[] => readsOf(node).filter((read) => read.args[0] === row);

/** The axes by which a node could be blocked: those that lead its widest operand, which then is read in order. */
function rowCandidates(node: Work): Axis[] {
  const leading = node.axes.slice(0, 1);
  if (node.kind === "scan") return node.along === 0 ? [] : leading;
  if (node.kind === "scatter") return node.combiner === "replace" || node.isInPlace ? [] : leading;
  // A product that folds the rows has large partial results, and is better cut by its outputs.
  const folded = isProductShaped(node) ? [] : node.reduced.slice(0, 1).filter(({ size }) => size.onHost);
  const weight = ({ index }: Axis): number => Math.max(0, ...readsByRow(node, index).map((read) => read.args.length));
  const all = [...leading, ...folded];
  return all.filter((axis) => all.every((other) => weight(other) <= weight(axis)));
}

/** Sorts the nodes that follow `seed` into those that join it, those that they need first, and the rest. */
function grow(seed: Work, following: readonly Node[]): { before: Node[]; members: Member[]; after: Node[] } {
  const row = rowCandidates(seed).find(({ size }) => size !== ONE);
  const members: Member[] = [{ node: seed, row }];
  const before: Node[] = [];
  let after: Node[] = [];
  let isOpen = row !== undefined;
  for (const node of following) {
    isOpen &&= members.length < MAX_MEMBERS && (isWork(node) || PASSABLE.includes(node.kind));
    const member = isOpen && isWork(node) ? join(members, node) : undefined;
    const needed = member ? prerequisites(node, after) : [];
    if (!member || needed.some((other) => mustStay(other) || members.some((inside) => feeds(inside.node, other)))) {
      after.push(node);
      continue;
    }
    before.push(...needed);
    after = after.filter((other) => !needed.includes(other));
    members.push(member);
  }
  return { before, members, after };
}

const feeds = (producer: Node, consumer: Node): boolean =>
  producer.outputs.some((output: Definition) => usesOf(consumer).has(output));

/** An update that overtook a reader of its base would have to copy it. */
const mustStay = (node: Node): boolean => node.kind === "scatter" && node.isInPlace === true;

/** Those of `passed` that must run before `node`: what it uses, and the checks that may make it safe. */
function prerequisites(node: Node, passed: readonly Node[]): Node[] {
  const needed: Node[] = [];
  for (const other of passed.toReversed()) {
    const guards = other.kind === "check" && !other.witness;
    if (guards || [node, ...needed].some((user) => feeds(other, user))) needed.unshift(other);
  }
  return needed;
}

function join(members: readonly Member[], node: Work): Member | undefined {
  const size = members[0].row?.size;
  const madeBy = (read: Read): Member | undefined =>
    members.find((member) => member.node.outputs.some((output) => output === read.source));
  const shared = new Set(
    members.flatMap(({ node: other, row }) => (row ? readsByRow(other, row.index).map((read) => read.source) : [])),
  );
  const fits = ({ index, size: length }: Axis): boolean => {
    const isReady = (read: Read): boolean => {
      const maker = madeBy(read);
      return !maker || (!foldsRows(maker) && read.args[0] === index);
    };
    const isRelated = readsByRow(node, index).some((read) => madeBy(read) ?? shared.has(read.source));
    return length === size && isRelated && readsOf(node).every(isReady);
  };
  const row = rowCandidates(node).find(fits);
  return row && { node, row };
}
