/** What `train` takes, tells and gives. */
import type { TargetName } from "../../runtime/devices/device.js";
import { checkOptions } from "../../runtime/tensors/options.js";
import type { Loader } from "../data/loader.js";
import type { Loss } from "../nn/losses.js";
import { type Module, requireModule } from "../nn/module.js";
import { count, optional, requireThat } from "../settings.js";
import type { DataParallelOptions } from "./data-parallel.js";
import type { GradCalc } from "./step.js";

export interface StepReport {
  /** From 1, counted over all epochs. */
  readonly step: number;
  /** From 1. */
  readonly epoch: number;
  readonly loss: number;
  /** The rows of the batch, on all ranks together. */
  readonly samples: number;
}

/** What `onStatus` is told of an epoch in which the nodes trained apart. */
export interface Cycle {
  /** The steps from one exchange to the next. */
  readonly skips: number;
  /** What this rank sent to other nodes. */
  readonly bytesBetweenNodes: number;
}

export type Status = { readonly step: number } & (
  | { readonly kind: "started" | "finished" }
  | { readonly kind: "resumed" | "saved"; readonly path: string }
  | { readonly kind: "epoch"; readonly epoch: number; readonly loss: number; readonly daso?: Cycle }
);

export interface History {
  /** The mean loss of each epoch's samples. */
  readonly loss: number[];
  /** The loss of each step. */
  readonly stepLoss: number[];
  /** The step with which each epoch ended. */
  readonly epochEnds: number[];
}

/** Callbacks run on every rank, and may be asynchronous. */
export interface TrainOptions extends DataParallelOptions {
  readonly model: Module;
  readonly loss: Loss;
  readonly data: Loader;
  /** By default 1. With `resume`, those before the checkpoint count. */
  readonly epochs?: number;
  readonly gradCalc?: GradCalc;
  /** Called after each update. */
  readonly onStep?: (report: StepReport) => unknown;
  readonly onStatus?: (status: Status) => unknown;
  /** The folder for checkpoints. Without `saveOnStep`, there is one after each epoch. */
  readonly saveDir?: string;
  readonly saveOnStep?: (step: number) => boolean | Promise<boolean>;
  /** Goes on from the checkpoint of this step, or with `true` from the latest, if there is any. */
  readonly resume?: boolean | number;
  /** Where to train. The model is moved there, and back at the end. */
  readonly device?: TargetName;
  /** If it is aborted on any rank, `train` rejects on all before the next step. */
  readonly signal?: AbortSignal;
}

const CALLBACKS = ["gradCalc", "onStep", "onStatus", "saveOnStep"] as const;
const OTHERS = "model loss optimizer data epochs saveDir resume reduce blocking device comm signal".split(" ");

export function checkSaveDir(saveDir: unknown, neededBy: string | false): void {
  if (saveDir === undefined && !neededBy) return;
  const what = neededBy ? `saveDir, which ${neededBy} needs,` : "saveDir";
  requireThat(typeof saveDir === "string" && saveDir !== "", what, "the path of a folder", saveDir);
}

export function checkTrainOptions(options: TrainOptions): void {
  checkOptions("train", options ?? null, [...OTHERS, ...CALLBACKS]);
  const { model, loss, gradCalc, epochs = 1, saveDir, saveOnStep, resume = false, signal } = options;
  requireModule(model, "the model of train");
  requireThat(typeof loss === "function" || !!gradCalc, "the loss of train", "a function, such as nn.mse", loss);
  count(epochs, "epochs", 0);
  optional("function", "train", options, CALLBACKS);
  optional("boolean", "train", options, ["blocking"]);
  if (typeof resume !== "boolean") count(resume, "resume, unless it is true or false,");
  checkSaveDir(saveDir, saveOnStep ? "saveOnStep" : resume !== false && "resume");
  requireThat(signal === undefined || signal instanceof AbortSignal, "the signal of train", "an AbortSignal", signal);
}
