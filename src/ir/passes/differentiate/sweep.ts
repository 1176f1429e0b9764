/** The reverse sweep: each node, from the last to the first, hands its outputs' cotangents on to its inputs. */
import { isInexact } from "../../dtype.js";
import {
  type Block,
  type Definition,
  type If,
  type Loop,
  type Node,
  type Operand,
  type Value,
  isIndependentLoop,
  isValue,
  isWork,
} from "../../graph.js";
import { inputsOf } from "../../uses.js";
import type { Locals } from "../plan-splits/locals.js";
import { copyOf } from "./copy.js";
import { Cotangents } from "./cotangents.js";
import { reverseLoop } from "./loop.js";
import type { Sweep } from "./nest.js";
import { pullBack } from "./scalar.js";
import { byCollected, byReshaped, joinsRanks, sumOverRanks } from "./shards.js";
import { shortenReads } from "./shorten-reads.js";
import { transposeRead } from "./transpose.js";
import { seedsOf } from "./work.js";
import { type Writer, adjointLike } from "./writer.js";

export class ReverseSweep implements Sweep {
  constructor(
    private readonly active: ReadonlySet<Definition>,
    private readonly tapeBytes: number,
    private readonly locals?: Locals,
  ) {}

  hasCotangent(defined: Definition): boolean {
    return isValue(defined) && isInexact(defined.dtype) && this.active.has(defined);
  }

  isLocal(operand: Operand): boolean {
    return this.locals?.isAmong([operand]) ?? false;
  }

  /** Writes the backward pass of the nodes, and gives the forward pass that must run before it. */
  reverse(out: Writer, nodes: readonly Node[], cotangents: Cotangents): Node[] {
    const forward = nodes.toReversed().map((node) => {
      if (node.positions.length > 0) out.positions = node.positions;
      return this.#reverseNode(out, node, cotangents);
    });
    return forward.reverse().flat();
  }

  stepBack(out: Writer, node: Node, cotangents: Cotangents): void {
    const start = out.nodes.length;
    const forward = this.#reverseNode(out, node, cotangents);
    if (node.kind === "loop" && out.nodes.length > start) out.nodes.splice(start, 0, ...forward);
  }

  #reverseNode(out: Writer, node: Node, cotangents: Cotangents): readonly Node[] {
    const tensors = [...node.outputs].filter(isValue);
    const outputs = tensors.filter((output) => this.hasCotangent(output) && cotangents.has(output));
    if (outputs.length === 0) return [node];
    if (!this.locals || !(joinsRanks(node) || this.locals.runsAlone(node))) return this.#handOn(out, node, cotangents);

    // It is each rank's own work, so what the ranks share gains the sum of what it gains on each.
    const own = new Cotangents(out);
    const inputs = inputsOf(node);
    for (const value of [...outputs, ...inputs.filter((input) => this.isLocal(input))])
      own.add(value, cotangents.take(value));
    const forward = new ReverseSweep(this.active, this.tapeBytes).#handOn(out, node, own);
    for (const input of inputs) {
      const gain = own.take(input);
      cotangents.add(input, gain && !this.isLocal(input) ? sumOverRanks(out, gain, input) : gain);
    }
    return forward;
  }

  #handOn(out: Writer, node: Node, cotangents: Cotangents): readonly Node[] {
    if (isIndependentLoop(node)) out.refuse("through the making of a sparse matrix");
    if (node.kind === "loop") return this.#reverseLoop(out, node, cotangents);
    if (node.kind === "if") this.#reverseBranch(out, node, cotangents);
    else this.#reverseStep(out, node, cotangents);
    return [node];
  }

  #reverseLoop(out: Writer, node: Loop, cotangents: Cotangents): Node[] {
    const before = shortenReads(node, (defined) => this.hasCotangent(defined) && !this.isLocal(defined));
    const forward = reverseLoop(out, this, before.pop() as Loop, cotangents, this.tapeBytes);
    return [...this.reverse(out, before, cotangents), ...forward];
  }

  #reverseStep(out: Writer, node: Node, cotangents: Cotangents): void {
    const adjoint = cotangents.takeOrZeros([...node.outputs].find((output) => this.hasCotangent(output)) as Value);
    if (node.kind === "reshape") return cotangents.add(node.input, byReshaped(out, node, adjoint));
    if (node.kind === "collective") return cotangents.add(node.inputs[0], byCollected(out, node, adjoint));
    if (!isWork(node)) throw new Error(`internal error: a ${node.kind} node has a derivative`);
    for (const { domain, term, adjoint: seed, stored } of seedsOf(out, node, adjoint)) {
      for (const share of pullBack(out, this.active, term, seed, stored)) transposeRead(out, domain, share, cotangents);
    }
  }

  /** Outside a loop, the branch that was taken runs again, and nothing is kept from it. */
  #reverseBranch(out: Writer, node: If, cotangents: Cotangents): void {
    const inputs = inputsOf(node).filter((input) => this.hasCotangent(input));
    const seeds = node.outputs.map((output) => (isValue(output) ? cotangents.take(output) : undefined));
    const soFar = inputs.map((input) => cotangents.take(input));
    const [whenTrue, whenFalse] = node.branches.map((branch): Block => {
      const inside = out.inner(branch);
      const own = new Cotangents(inside);
      inputs.forEach((input, at) => own.add(input, soFar[at]));
      seeds.forEach((seed, at) => own.add(branch.results[at] as Value, seed));
      const forward = this.reverse(inside, branch.nodes, own);
      const results = inputs.map((input) => own.takeOrZeros(input));
      return copyOf(out, { nodes: [...forward, ...inside.nodes], results });
    });
    const outputs = inputs.map(adjointLike);
    out.nodes.push({ ...node, branches: [whenTrue, whenFalse], outputs });
    inputs.forEach((input, at) => cotangents.add(input, outputs[at]));
  }
}
