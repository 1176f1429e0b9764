/**
 * Finds the nodes that can share one loop over blocks of rows. Each then reads what the one before it wrote, or has
 * just read, from cache, and a result that only the group uses never exists whole.
 */
import { isProductShaped } from "../../ir/analysis/reuse.js";
import type { Assumptions } from "../../ir/assumptions.js";
import { type Expr, FALSE, ONE, type Read } from "../../ir/expr.js";
import { type Axis, type Compute, type Definition, type Node, type Work, isWork, sizesOf } from "../../ir/graph.js";
import { allOf, and, less, lessEqual, minimum, mul, or } from "../../ir/ops/index.js";
import { sameSizes } from "../../ir/passes/simplify.js";
import { productOf } from "../../ir/polynomial.js";
import { dependsOn, readsIn } from "../../ir/traverse.js";
import { expressionsOf, usesOf } from "../../ir/uses.js";

export interface Member {
  readonly node: Work;
  /** The axes that run over the group's rows, the outermost first. A node that is alone needs none. */
  readonly rows: readonly Axis[];
}

export interface Group {
  readonly kind: "group";
  readonly members: readonly Member[];
}

const MAX_MEMBERS = 16;
/** How far ahead members are looked for. */
const WINDOW = 60;
/** What a member may move ahead of, if it does not need it. */
const PASSABLE: readonly Node["kind"][] = ["reshape", "check", "collective"];
/** Below so many elements, it hardly matters how a node is shared out. */
const LARGE = 2 ** 16;
/** Fewer rows than this do not keep threads evenly busy, and a row of more elements does not stay cached. */
const ENOUGH_ROWS = 16;
const LONGEST_ROW = 2 ** 18;
/** A tensor of fewer elements stays in the last cache, so that little is gained by not storing it. */
const UNCACHED = 2 ** 22;
/** With fewer rows for each of its right operand's, a product has more to gain from that staying cached. */
const ROWS_PER_WEIGHT_ROW = 4;

const longAxes = (axes: readonly Axis[]): Axis[] => axes.filter(({ size }) => size !== ONE);
const isProduct = (node: Work): node is Compute => node.kind === "compute" && isProductShaped(node);
const countOf = (axes: readonly Axis[]): Expr => productOf(sizesOf(axes));

/** Whether the member's outputs are complete only when all rows are done. */
export const foldsRows = ({ node, rows }: Member): boolean =>
  node.kind === "scatter" || rows.some((axis) => !node.axes.includes(axis));

/** Whether it folds the last of those axes alone. */
const foldsEach = (member: Member): boolean =>
  member.node.kind === "compute" && foldsRows(member) && member.node.axes.includes(member.rows[0]);

export function groupByRows(nodes: readonly Node[], assumptions: Assumptions): (Exclude<Node, Work> | Group)[] {
  const steps: (Exclude<Node, Work> | Group)[] = [];
  const waiting = [...nodes];
  for (let node = waiting.shift(); node; node = waiting.shift()) {
    if (!isWork(node)) {
      steps.push(node);
      continue;
    }
    const { before, members, after } = bestGrowth(node, waiting.splice(0, WINDOW), assumptions);
    steps.push(...groupByRows(before, assumptions), { kind: "group", members });
    waiting.unshift(...after);
  }
  return steps;
}

const knownReads = new WeakMap<Work, readonly Read[]>();

function readsOf(node: Work): readonly Read[] {
  if (!knownReads.has(node)) knownReads.set(node, readsIn(expressionsOf(node)));
  return knownReads.get(node) as Read[];
}

const longSubscripts = ({ source, args }: Read): Expr[] => args.filter((_, axis) => source.shape[axis] !== ONE);
const isByRow = (read: Read, rows: readonly Axis[]): boolean =>
  rows.every(({ index }, at) => longSubscripts(read)[at] === index);
const readsByRow = ({ node, rows }: Member): Read[] => readsOf(node).filter((read) => isByRow(read, rows));

/** The ways to block a node by so many axes: those that lead its widest operand, which then is read in order. */
function candidates(node: Work, depth: number, mayFoldProduct = false): Member[] {
  const axes = longAxes(node.axes);
  const ways = [axes.slice(0, depth)];
  if (node.kind === "scan" && ways[0].includes(node.axes[node.along])) return [];
  if (node.kind === "scatter" && (node.combiner === "replace" || node.isInPlace)) return [];
  if (node.kind === "compute" && node.reduced.every(({ size }) => size.onHost)) {
    const reduced = longAxes(node.reduced);
    // A product that folds all rows has large partial results, and is better cut by its outputs.
    if (mayFoldProduct || !isProductShaped(node)) ways.push(reduced.slice(0, depth));
    if (depth > 1 && reduced.length === 1 && isProductShaped(node))
      ways.push([...axes.slice(0, depth - 1), ...reduced]);
  }
  const all = ways.filter((rows) => rows.length === depth).map((rows) => ({ node, rows }));
  const weight = (member: Member): number => Math.max(0, ...readsByRow(member).map(({ args }) => args.length));
  return all.filter((member) => all.every((other) => weight(other) <= weight(member)));
}

interface Growth {
  readonly before: readonly Node[];
  readonly members: readonly Member[];
  readonly after: readonly Node[];
}

/** Rows of many axes are many and short, which is best. Rows of fewer may let more nodes in, if none follows a product yet. */
function bestGrowth(seed: Work, following: readonly Node[], assumptions: Assumptions): Growth {
  const folded = seed.kind === "compute" && !isProductShaped(seed) ? seed.reduced : [];
  const loops = longAxes([...seed.axes, ...folded]);
  let best: Growth = { before: [], members: [{ node: seed, rows: [] }], after: following };
  for (let depth = Math.max(loops.length - 1, 1); depth > 0; depth--) {
    if (best.members.length > 1 && isProduct(seed)) break;
    const [first] = candidates(seed, depth);
    const growth = first && grow(first, following, assumptions);
    if (!growth || growth.members.length <= best.members.length) continue;
    const [size, rows] = [countOf(loops), countOf(first.rows)];
    const isCoarse = and(lessEqual(LARGE, size), or(less(rows, ENOUGH_ROWS), less(mul(rows, LONGEST_ROW), size)));
    if (depth >= loops.length - 1 || !size.onHost || !assumptions.holds(isCoarse, false)) best = growth;
  }
  return best;
}

/** Sorts the nodes that follow `seed` into those that join it, those that they need first, and the rest. */
function grow(seed: Member, following: readonly Node[], assumptions: Assumptions): Growth {
  const members = [seed];
  const before: Node[] = [];
  let after: Node[] = [];
  let isOpen = true;
  for (const node of following) {
    isOpen &&= members.length < MAX_MEMBERS && (isWork(node) || PASSABLE.includes(node.kind));
    const member = isOpen && isWork(node) ? join(members, node, assumptions) : undefined;
    const needed = member ? prerequisites(node, after) : [];
    if (
      !member ||
      needed.some((other) => mustStay(other) || members.some((inside) => feeds(inside.node, other))) ||
      [seed, member].some((one) => !foldsRows(one) && assumptions.holds(isBetterAlone(one.node), false))
    ) {
      after.push(node);
      continue;
    }
    before.push(...needed);
    after = after.filter((other) => !needed.includes(other));
    members.push(member);
  }
  return { before, members, after };
}

/** The condition under which it is a product of few rows by a large matrix. Alone, threads can share out its columns. */
function isBetterAlone(node: Work): Expr {
  if (!isProduct(node)) return FALSE;
  const axes = longAxes(node.axes);
  const [rows, column] = [axes.slice(0, -1), axes[axes.length - 1]];
  const right = readsIn(node.folds.map(({ term }) => term)).filter((read) => dependsOn(read, column.index));
  const depth = countOf(node.reduced);
  if (!depth.onHost || right.some((read) => rows.some(({ index }) => dependsOn(read, index)))) return FALSE;
  const hasFewRows = less(countOf(rows), mul(minimum(depth, column.size), ROWS_PER_WEIGHT_ROW));
  const staysCached = less(countOf(axes), UNCACHED);
  return and(lessEqual(LARGE, mul(depth, column.size)), or(hasFewRows, staysCached));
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

function join(members: readonly Member[], node: Work, assumptions: Assumptions): Member | undefined {
  const [{ rows }] = members;
  const madeBy = (read: Read): Member | undefined =>
    members.find((member) => member.node.outputs.some((output) => output === read.source));
  const shared = new Set(members.flatMap(readsByRow).map((read) => read.source));
  const isRelated = (read: Read): boolean => madeBy(read) !== undefined || shared.has(read.source);
  // Their results are likely to meet, as an attention's scores and their derivatives do.
  const isTwinProduct = ({ node: other }: Member): boolean =>
    sameSizes(sizesOf(node.axes), sizesOf(other.axes)) && [node, other].every(isProduct);
  if (!readsOf(node).some(isRelated) && !members.some(isTwinProduct)) return undefined;
  const fits = (member: Member): boolean => {
    const isReady = (read: Read): boolean => {
      const maker = madeBy(read);
      return !maker || (!foldsRows(maker) && isByRow(read, member.rows));
    };
    // The two kinds of fold cut the rows differently.
    const clashes = (other: Member): boolean => foldsRows(other) && foldsEach(other) !== foldsEach(member);
    return (
      member.rows.every(({ size }, at) => size === rows[at].size) &&
      (readsByRow(member).some(isRelated) || members.some(isTwinProduct)) &&
      readsOf(node).every(isReady) &&
      !(foldsRows(member) && members.some(clashes))
    );
  };
  const usual = candidates(node, rows.length).find(fits);
  const folding = usual ? undefined : candidates(node, rows.length, true).find(fits);
  const [made] = folding ? readsOf(node).filter(madeBy) : [];
  if (!made) return usual;
  // Its partial results are then small beside the tensor that need not be stored.
  const { shape } = made.source;
  const isNarrow = lessEqual(mul(countOf(node.axes), ENOUGH_ROWS), productOf(shape));
  const pays = allOf([lessEqual(UNCACHED, productOf(shape)), isNarrow]);
  return assumptions.holds(pays, shape.at(-1) === shape.at(-2)) ? folding : undefined;
}
