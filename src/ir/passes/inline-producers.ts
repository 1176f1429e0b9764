/** Puts the bodies of elementwise nodes in place of the reads of their outputs, where that saves a trip to memory. */
import { covers, isProductShaped } from "../analysis/reuse.js";
import { isAligned, overwrittenBy } from "../analysis/updates.js";
import { alternativesIn, isOneRead } from "../choices.js";
import type { SourcePosition } from "../error.js";
import { type Expr, type Read, read } from "../expr.js";
import {
  type Axis,
  type Block,
  type Compute,
  type Graph,
  type Node,
  type Value,
  type Work,
  isValue,
  isWork,
} from "../graph.js";
import { mapNode } from "../rewrite.js";
import { type Rewrite, costOf, readsIn, rewriter, substitution, variablesIn } from "../traverse.js";
import { definitionsIn, expressionsOf, inputsOf, usersIn, usesOf } from "../uses.js";

/** Work that may be done twice rather than stored: about what a store and a load from cache cost. */
const MAX_REPEATED_COST = 8;
/** More, where storing would make an array larger than any of its operands. */
const MAX_REPEATED_COST_OF_OUTER_PRODUCT = 32;
/** Keeps the time to compile one kernel bounded. */
const MAX_INLINED_NODES = 160;
const MAX_ALTERNATIVES = 20;

/** A place where a tensor will be read, once the nodes after it are inlined. */
interface Site {
  /** The node that reads it, by its place in the block. */
  readonly root: { readonly place: number; readonly folds: boolean; inlined: number; alternatives: number };
  readonly domain: readonly Axis[];
  readonly subscripts: readonly Expr[];
  /** The cost of what is already computed more than once on the way from here to the root. */
  readonly repeated: number;
}

export const inlineProducers = (graph: Graph): Graph => ({ ...graph, body: inlineIn(graph.body, new Map()) });

const isElementwise = (node: Node): node is Compute =>
  node.kind === "compute" && node.folds.length === 0 && node.outputs.length === 1;

/** A constant, or one tensor's elements in another arrangement. Reading through it is free. */
const isView = (node: Compute): boolean => costOf(node.results) === 0 && readsIn(node.results).length <= 1;

function inlineIn(block: Block, outerViews: ReadonlyMap<Value, Compute>): Block {
  const chosen = chooseProducers(block);
  const producers = new Map(outerViews);
  const views = new Map(outerViews);
  const inlineInto = (node: Node): Node => {
    if (!isWork(node)) return mapNode(node, { block: (inner) => inlineIn(inner, views) });
    if (!isElementwise(node) || !chosen.has(node)) return expand(node, producers);
    producers.set(node.outputs[0], node);
    if (!chosen.get(node)?.isAlsoStored) return node;
    const stored = expand(node, producers);
    if (isView(stored)) views.set(node.outputs[0], stored);
    return stored;
  };
  const nodes = block.nodes.map((node) => {
    // A view that was read after an update would keep the old tensor alive, and so make the update copy it.
    const overwritten = overwrittenBy(node);
    const isStale = (view: Compute): boolean => inputsOf(view).some((input) => overwritten.has(input));
    const stale = overwritten.size > 0 ? [...views.keys()].filter((key) => isStale(views.get(key) as Compute)) : [];
    for (const key of stale) views.delete(key);
    const inlined = inlineInto(node);
    for (const key of stale) if (outerViews.has(key)) producers.delete(key);
    return inlined;
  });
  return { ...block, nodes };
}

function expand<N extends Work>(node: N, producers: ReadonlyMap<Value, Compute>): N {
  const positions = new Set<SourcePosition>(node.positions);
  const expr: Rewrite = rewriter((part, recur) => {
    const producer = part.kind === "read" ? producers.get(part.source) : undefined;
    if (!producer) return undefined;
    for (const position of producer.positions) positions.add(position);
    return recur(placeAt(producer, part.args)(producer.results[0]));
  });
  return { ...mapNode(node, { expr }), positions: [...positions] };
}

const placeAt = (producer: Compute, subscripts: readonly Expr[]): Rewrite =>
  substitution(producer.axes.map(({ index }, at) => [index, subscripts[at]]));

/** Decides from the last node to the first, so that each decision knows where its result finally lands. */
function chooseProducers(block: Block): Map<Compute, { isAlsoStored: boolean }> {
  const chosen = new Map<Compute, { isAlsoStored: boolean }>();
  const stored = definitionsIn(block.results);
  const sites = new Map<Value, Site[]>();
  const epilogues = epiloguesIn(block);
  const note = ({ source, args }: Read, place: Omit<Site, "subscripts">): void => {
    const known = sites.get(source) ?? [];
    const isKnown = known.some(
      (site) => site.root === place.root && read(source, site.subscripts) === read(source, args),
    );
    if (!isKnown) sites.set(source, [...known, { ...place, subscripts: args }]);
  };

  /** For each tensor, the place of the next node that updates it. */
  const nextUpdates = new Map<Value, number>();
  const crossesUpdate = (producer: Compute, { root }: Site): boolean =>
    inputsOf(producer).some((input) => (nextUpdates.get(input) ?? Infinity) < root.place);

  for (const [place, node] of [...block.nodes.entries()].reverse()) {
    for (const overwritten of overwrittenBy(node)) nextUpdates.set(overwritten, place);
    if (!isWork(node)) {
      for (const use of usesOf(node)) if (isValue(use)) stored.add(use);
      continue;
    }
    if (isElementwise(node)) {
      const [readers, isAlsoStored] = [sites.get(node.outputs[0]) ?? [], stored.has(node.outputs[0])];
      const isWanted =
        isView(node) ||
        (!isAlsoStored && !(epilogues.has(node) && readers.length > 1) && isWorthInlining(node, readers));
      if (isWanted && !readers.some((site) => crossesUpdate(node, site))) {
        chosen.set(node, { isAlsoStored });
        const added = readers.length > 1 ? costOf(node.results) : 0;
        for (const { root, domain, subscripts, repeated } of readers) {
          root.inlined++;
          root.alternatives += alternativesIn(node.results);
          const body = placeAt(node, subscripts)(node.results[0]);
          for (const inner of readsIn([body])) note(inner, { root, domain, repeated: repeated + added });
        }
        if (!isAlsoStored) continue;
      }
    }
    const folds = node.kind === "compute" && node.folds.length > 0;
    const root = { place, folds, inlined: 0, alternatives: alternativesIn(expressionsOf(node)) };
    for (const [domain, exprs] of regionsOf(node)) {
      for (const found of readsIn(exprs)) note(found, { root, domain, repeated: 0 });
    }
  }
  return chosen;
}

/** The elementwise work that alone uses a product's result. Merged with the product, it is done once and for free. */
function epiloguesIn(block: Block): Set<Node> {
  const users = usersIn(block);
  const found = new Set<Node>();
  for (const node of block.nodes) {
    if (node.kind !== "compute" || !(found.has(node) || isProductShaped(node))) continue;
    const [output] = node.outputs;
    const [user, ...others] = users.get(output) ?? [];
    if (others.length > 0 || !user || !("kind" in user) || !isElementwise(user)) continue;
    const reads = readsIn(user.results).filter(({ source }) => source === output);
    if (reads.every(({ args }) => isAligned(output, args, user.axes))) found.add(user);
  }
  return found;
}

/** The node's expressions, each with the axes over which it is evaluated. */
function regionsOf(node: Work): [readonly Axis[], readonly Expr[]][] {
  switch (node.kind) {
    case "compute":
      return [
        [[...node.axes, ...node.reduced], node.folds.map((fold) => fold.term)],
        [node.axes, [...node.results, ...node.reduced.map((axis) => axis.size)]],
      ];
    case "scan":
      return [[node.axes, [node.term]]];
    case "scatter":
      return [
        [node.axes, [...node.subscripts, node.guard, node.term]],
        [node.targetAxes, [node.initial]],
      ];
  }
}

/** One comparison of smaller tensors, as a causal mask is. Stored, it might be the largest tensor of all. */
const isPattern = ({ results: [result], axes }: Compute): boolean =>
  result.type === "bool" && costOf([result]) <= 1 && !readsIn([result]).some((found) => covers(found.args, axes));

function isWorthInlining(producer: Compute, readers: readonly Site[]): boolean {
  // Outside a fold, a shifted read costs what a plain one does, however often it is repeated.
  const isFree = (site: Site): boolean =>
    hasPlainSubscripts(site) && ((!site.root.folds && isOneRead(producer.results[0])) || isPattern(producer));
  if (readers.some((site) => (readsRepeatedly(site) && !isFree(site)) || site.root.inlined >= MAX_INLINED_NODES))
    return false;
  const alternatives = alternativesIn(producer.results);
  if (alternatives > 0 && readers.some(({ root }) => root.alternatives + alternatives > MAX_ALTERNATIVES)) return false;
  if (readers.length <= 1) return true;
  const fullReads = readsIn(producer.results).filter((found) => covers(found.args, producer.axes)).length;
  const readsOnce = fullReads === 1 || isOneRead(producer.results[0]);
  const budget = fullReads === 0 ? MAX_REPEATED_COST_OF_OUTER_PRODUCT : readsOnce ? MAX_REPEATED_COST : 0;
  return readers.every((site) => site.repeated + costOf(producer.results) <= budget);
}

/** Whether one element may be read many times: by a broadcast, a sliding window or a lookup. */
const readsRepeatedly = (site: Site): boolean => !covers(site.subscripts, site.domain) || !hasPlainSubscripts(site);

function hasPlainSubscripts({ domain, subscripts }: Site): boolean {
  const indices = (subscript: Expr): Expr[] => [...variablesIn(subscript)].filter((used) => !used.onHost);
  const isPlain = (subscript: Expr): boolean =>
    indices(subscript).length <= 1 &&
    indices(subscript).every((used) => domain.some(({ index }) => index === used)) &&
    readsIn([subscript]).length === 0;
  return subscripts.every(isPlain);
}
