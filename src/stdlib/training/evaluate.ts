import { TensorcError } from "../../ir/error.js";
import { formatShape } from "../../runtime/arrays/format.js";
import type { TargetName } from "../../runtime/devices/device.js";
import type { Communicator } from "../../runtime/ranks/world.js";
import { deviceOrDefault } from "../../runtime/targets/registry.js";
import { checkOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { resplit } from "../creation.js";
import { type Batch, type Feed, dispose } from "../data/feed.js";
import { endToEnd } from "../data/files.js";
import { type Loader, asLoader, loader } from "../data/loader.js";
import { type Module, requireModule, weightsOf } from "../nn/module.js";
import { ForwardPass, during } from "../nn/pass.js";
import { type Weight, standingIn } from "../nn/weights.js";
import { count, optional } from "../settings.js";
import { broadcast } from "./broadcast.js";
import { readCheckpoint, tensorsFor } from "./checkpoint.js";
import { checkSaveDir } from "./options.js";
import { overBatches } from "./over-batches.js";
import { Pace } from "./pace.js";

export interface EvalOptions {
  /** Takes the parameters from a checkpoint there, and leaves the model's own as they are. */
  readonly saveDir?: string;
  /** Which checkpoint. By default the latest. */
  readonly step?: number;
  /** Called after each batch, with the rows so far and, if that is known, the number of all. */
  readonly onStatus?: (status: { readonly kind: "batch"; readonly done: number; readonly rows?: number }) => unknown;
  readonly device?: TargetName;
}

/** Enough to keep products efficient, and few enough that the activations of a wide network fit in memory. */
const ROWS_PER_RANK = 512;

/**
 * A model's outputs in evaluation mode, batch by batch and in the order of the rows. Of a loader's batches, the model
 * gets all tensors but the last, which holds the targets, or else the only one. All ranks call it.
 * @example (await evalModel(nn.dense(4, 3), zeros([5, 4]))).shape // [5, 3]
 */
export async function evalModel(model: Module, input: Tensor | Loader, options: EvalOptions = {}): Promise<Tensor> {
  requireModule(model, "the first argument of evalModel");
  checkOptions("evalModel", options, ["saveDir", "step", "onStatus", "device"]);
  optional("function", "evalModel", options, ["onStatus"]);
  checkSaveDir(options.saveDir, options.step !== undefined && "step");
  if (options.step !== undefined) count(options.step, "the step of evalModel");
  const source =
    input instanceof Tensor
      ? loader(input, { batchSize: ROWS_PER_RANK * input.comm.size, comm: input.comm })
      : asLoader(input, "the input of evalModel, unless it is a tensor,");
  const weights = weightsOf(model);
  const device = deviceOrDefault(options.device ?? weights.at(0)?.tensor.device ?? source.settings.device);
  const tensors = weights.map(({ tensor }) => tensor.to(device.name));
  const forward = overBatches("evalModel", (batch, given) => {
    const inputs = batch.length > 1 ? batch.slice(0, -1) : batch;
    return resplit(
      standingIn(weights, given, () => during(new ForwardPass(), () => model.forward(...inputs))),
      null,
    );
  });

  return source.settings.comm.privately(async (comm) => {
    if (options.saveDir) await loadInto(tensors, weights, comm, options.saveDir, options.step);
    const feed = await source.open({ comm, device, epoch: 0, skip: 0 });
    try {
      const outputs = await outputsOf(feed, comm, (batch) => forward(batch, tensors, [0], []), options);
      if (outputs.length === 0) {
        if (input instanceof Tensor)
          return await comm.turn("evaluating", () => forward([input.to(device.name)], tensors, [0], []));
        throw new TensorcError("the loader of evalModel has no batches");
      }
      const whole = await endToEnd(outputs, { device, comm });
      dispose(outputs);
      return input instanceof Tensor && input.split === 0
        ? await comm.turn("evaluating", () => whole.redistributed(0))
        : whole;
    } finally {
      feed.close();
      dispose(tensors);
    }
  });
}

async function loadInto(
  tensors: Tensor[],
  weights: readonly Weight[],
  comm: Communicator,
  folder: string,
  step?: number,
): Promise<void> {
  await comm.agree("reading a checkpoint", async () => {
    if (comm.rank > 0) return;
    const checkpoint = await readCheckpoint(folder, step);
    if (!checkpoint) throw new TensorcError(`${folder} has no checkpoints`);
    const names = weights.map(({ name }) => name);
    tensorsFor(checkpoint, names, tensors).forEach((saved, at) => tensors[at].adopt(saved));
  });
  await comm.turn("reading a checkpoint", () => broadcast(comm, tensors));
}

async function outputsOf(
  feed: Feed,
  comm: Communicator,
  forward: (batch: Batch) => Tensor,
  { onStatus }: EvalOptions,
): Promise<Tensor[]> {
  const [outputs, pace] = [[] as Tensor[], new Pace()];
  let done = 0;
  const offer = async (): Promise<unknown> => {
    if (done > 0) await onStatus?.({ kind: "batch", done, rows: feed.extent?.rows });
    return feed.offer();
  };
  const evaluate = (offers: readonly unknown[]): Tensor | undefined => {
    const batch = feed.take(offers);
    if (!batch) return undefined;
    const [output, rows] = [forward(batch), batch[0].shape[0]];
    dispose(batch);
    feed.prefetch();
    done += rows;
    if (output.shape[0] === rows) return output;
    throw new TensorcError(
      `evalModel needs a row of output for each of the ${rows} rows of a batch, but the model gives ${formatShape(output.shape)}`,
    );
  };
  for (let output; (output = await comm.turnAfter("evaluating a batch", offer, evaluate)); await pace.pause()) {
    outputs.push(await output.ready());
  }
  return outputs;
}
