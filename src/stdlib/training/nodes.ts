/**
 * DASO. During warm-up and cool-down all ranks train in lockstep. In between, each node trains on its own share of
 * every batch, and the nodes merge their weights every few steps.
 */
import { isFloat } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { shardLength } from "../../runtime/arrays/shard.js";
import type { Communicator } from "../../runtime/ranks/world.js";
import { counters } from "../../runtime/system/counters.js";
import { stagingDevice } from "../../runtime/tensors/host-copies.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { type Batch, dispose, movedTo } from "../data/feed.js";
import { overwrite } from "../nn/weights.js";
import type { Daso } from "../optim/daso.js";
import type { Key } from "../random/keyed.js";
import { combineOwn } from "./combine.js";
import { summaryFrom } from "./divergence.js";
import type { Learner } from "./learner.js";
import type { Cycle } from "./options.js";
import { Parcel, merge, pack } from "./parcel.js";
import type { Outcome } from "./step.js";
import { type Step, type Synchronizer, conclude, inLockstep } from "./synchronizer.js";

/** The node of each rank, numbered from 0 in the order of their first ranks. */
function nodesOf({ nodes }: Daso, { size, group }: Communicator): number[] {
  if (typeof nodes === "number" ? nodes > size : nodes && nodes.length !== size) {
    throw new TensorcError(
      `optim.daso was given nodes: ${JSON.stringify(nodes)}, which does not fit ${size} ${size === 1 ? "rank" : "ranks"}`,
    );
  }
  const labels: readonly unknown[] =
    typeof nodes === "number"
      ? Array.from({ length: size }, (_, rank) => Math.floor((rank * nodes) / size))
      : (nodes ?? group?.hosts ?? [0]);
  const distinct = [...new Set(labels)];
  return labels.map((label) => distinct.indexOf(label));
}

/** All ranks call it, in a turn. */
export function byNodes(daso: Daso, learner: Learner, step: Step, comm: Communicator, epochs: number): Synchronizer {
  const nodes = nodesOf(daso, comm);
  return nodes.includes(1) ? new Hierarchy(daso, learner, step, comm, epochs, nodes) : inLockstep(learner, step);
}

class Hierarchy implements Synchronizer {
  /** `best` is the lowest loss of an epoch so far. */
  state: { skips: number; best: number | null };
  readonly #together: Synchronizer;
  readonly #node: Communicator;
  /** The first rank of each node, if this rank is one. */
  readonly #firsts: Communicator | undefined;
  /** The steps since the ranks last had the same tensors. */
  #stepsApart = 0;
  /** `names` are those of the learner when it was sent. */
  #coming: Readonly<{ parcel: Parcel; names: readonly string[]; delay: number; due: number }> | undefined;
  #bytesSent = 0;

  constructor(
    private readonly daso: Daso,
    private readonly learner: Learner,
    private readonly step: Step,
    private readonly comm: Communicator,
    private readonly epochs: number,
    private readonly nodes: readonly number[],
  ) {
    this.state = { skips: daso.maxSkips, best: null };
    this.#together = inLockstep(learner, step);
    this.#node = comm.split(nodes[comm.rank]);
    const peers = comm.split(Math.min(this.#node.rank, 1));
    this.#firsts = this.#node.rank === 0 ? peers : undefined;
  }

  #isCycling(epoch: number): boolean {
    return epoch >= this.daso.warmupEpochs && epoch < this.epochs - this.daso.cooldownEpochs;
  }

  get #weights(): Tensor[] {
    return this.learner.weights.map(({ tensor }) => tensor).filter(({ dtype }) => isFloat(dtype));
  }

  start(batch: Batch, key: Key, epoch: number): () => Promise<number> {
    if (!this.#isCycling(epoch)) {
      this.#average();
      return this.#together.start(batch, key, epoch);
    }
    const { comm, nodes } = this;
    const [total] = batch[0].shape;
    const rowsOf = (rank: number): number => shardLength(total, rank, comm.size);
    const rows = nodes.reduce((sum, node, rank) => sum + (node === nodes[comm.rank] ? rowsOf(rank) : 0), 0);
    // Any choice of ranks holds the standard cut of its own rows.
    const share = batch.map((x) =>
      x.held(({ shape, placement: { device } }) => ({
        shape: shape.with(0, rows),
        placement: { device, comm: this.#node },
      })),
    );
    // A failure in one node is kept for the meeting, where the others learn of it.
    const started = new Promise<Outcome | undefined>((resolve) =>
      resolve(rows > 0 ? this.step(share, [...key, nodes[comm.rank]]) : undefined),
    );
    started.catch(() => undefined);
    dispose(share);
    return async () => {
      // As text, since JSON has no NaN.
      const texts = await comm.allGatherJson("comparing losses", async () =>
        [...((await (await started)?.summary.data()) ?? [0, -1])].map(String),
      );
      const summaries = texts.map((own) => summaryFrom(own.map(Number)));
      const loss = summaries.reduce((sum, own, rank) => sum + (own.loss * rowsOf(rank)) / total, 0);
      const diverging = Math.max(...summaries.map((own) => own.diverging));
      conclude(this.learner, { loss, diverging }, await started);
      await this.#exchange();
      return loss;
    };
  }

  async #exchange(): Promise<void> {
    const { comm } = this;
    if (++this.#stepsApart === this.#coming?.due) await comm.turn("merging parameters", () => this.#merge());
    if (this.#coming || this.#stepsApart % this.state.skips !== 0) return;
    const [weights, firsts] = [this.#weights, this.#firsts];
    const packed = firsts && (await movedTo(stagingDevice, pack(weights)).ready());
    await comm.turn("sending parameters", () => {
      const shape = [Math.max(...this.nodes) + 1, weights.reduce((sum, { size }) => sum + size, 0)] as const;
      const [delay, before] = [Math.max(1, this.state.skips >> 2), counters.bytesSent];
      const parcel = new Parcel(shape, packed && { packed, firsts });
      this.#coming = { parcel, names: this.learner.names, delay, due: this.#stepsApart + delay };
      this.#bytesSent += counters.bytesSent - before;
    });
    packed?.dispose();
  }

  #merge(): void {
    if (!this.#coming) return;
    const [{ parcel, names, delay }, weights] = [this.#coming, this.#weights];
    this.#coming = undefined;
    const received = movedTo(this.learner.device, parcel.open(this.#node));
    if (names === this.learner.names)
      merge(weights, received, delay).forEach((merged, at) => overwrite(weights[at], merged));
    received.dispose();
  }

  /** In a turn: gives all ranks the mean of the weights and of the optimizer's moments. */
  #average(): void {
    if (this.#stepsApart === 0) return;
    this.#stepsApart = 0;
    this.#coming?.parcel.open(this.#node).dispose();
    this.#coming = undefined;
    const tensors = this.learner.tensors.filter(({ dtype }) => isFloat(dtype));
    combineOwn(this.comm, tensors, 1, "mean").forEach((mean, at) => overwrite(tensors[at], mean));
  }

  settle(): Promise<void> | undefined {
    return this.#stepsApart > 0 ? this.comm.turn("averaging the nodes' models", () => this.#average()) : undefined;
  }

  endEpoch(epoch: number, loss: number): Cycle | undefined {
    const [{ skips, best }, bytesBetweenNodes] = [this.state, this.#bytesSent];
    const isLevel = this.#isCycling(epoch) && best !== null && loss > best - Math.abs(best) * this.daso.threshold;
    const fewer = skips > 1 ? skips >> 1 : this.daso.maxSkips;
    this.state = { skips: isLevel ? fewer : skips, best: Math.min(best ?? loss, loss) };
    this.#bytesSent = 0;
    return this.#isCycling(epoch) ? { skips, bytesBetweenNodes } : undefined;
  }
}
