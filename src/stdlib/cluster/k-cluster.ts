import { isWideInteger } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { formatShape } from "../../runtime/arrays/format.js";
import { checkOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { resplit } from "../creation.js";
import { type CustomMethod, customMethod } from "./custom.js";
import {
  type Fitted,
  Fitting,
  byRows,
  checkStart,
  firstCenters,
  inDoubles,
  labelsFor,
  ranksOf,
  seedOf,
} from "./fit.js";
import type { Method } from "./methods.tensor.js";
import { type ClusterOptions, type FitOptions, type Settings, fitOptionsFrom, settingsFrom } from "./options.js";
import { centersOf, distancesTo, labelsAndInertia } from "./queries.tensor.js";
import { checkFinite, checkPoints, exceedSingle } from "./screening.js";
import { type LoadOptions, loadModel, saveModel } from "./stored.js";

interface BuiltIn {
  readonly kind: string;
  readonly method: Method;
}

/**
 * Clustering by turns of assigning points and moving centres, with your own metric and update compiled in.
 * @example
 * const model = new cluster.KCluster({ metric: spatial.cdist, init: tensor([[0], [9]]) });
 * await model.fit(tensor([[0], [2], [9]]));
 * model.clusterCenters; // [[1], [9]]
 */
export class KCluster {
  readonly #kind: string;
  readonly #method: Method;
  readonly #settings: Settings & FitOptions;
  #fitted: Fitted | undefined;

  constructor(options: ClusterOptions & CustomMethod);
  /** @internal */
  constructor(options: ClusterOptions, builtIn: BuiltIn);
  constructor(options: ClusterOptions & Partial<CustomMethod> = {}, builtIn?: BuiltIn) {
    const { metric, update, ...rest } = options;
    this.#kind = builtIn?.kind ?? "KCluster";
    this.#settings = settingsFrom(this.#kind, builtIn ? options : rest);
    this.#method = builtIn?.method ?? customMethod({ metric, update } as CustomMethod);
  }

  /** Reads what `save` wrote. Labels are not stored. A `KCluster` needs its `metric` and `update` again. */
  static async load<Model extends KCluster>(
    this: new (options: never) => Model,
    path: string | URL,
    options: LoadOptions & Partial<CustomMethod> = {},
  ): Promise<Model> {
    checkOptions("load", options, ["device", "comm", "metric", "update"]);
    const { device, comm, ...own } = options;
    const stored = await loadModel(path, new this(own as never).#kind, { device, comm });
    const model = new this({ ...stored.options, ...own } as never);
    await checkFinite(stored.fitted.centers, `the centres in ${String(path)}`).ready();
    model.#fitted = stored.fitted;
    return model;
  }

  get nClusters(): number {
    return this.#settings.nClusters;
  }

  /** `[k, d]`, on every rank. They are `float64` for such data and for integers beyond 2²⁴, and else `float32`. */
  get clusterCenters(): Tensor {
    return this.#require("clusterCenters").centers;
  }

  /** The cluster of each row that was fitted. */
  get labels(): Tensor<"int64", 1> {
    const { labels } = this.#require("labels");
    if (labels) return labels;
    throw new TensorcError("this model has centres but no labels, as it was not fitted", undefined, "Use predict(x).");
  }

  /** The sum of the metric from each point to its centre: squared distances for `KMeans`. */
  get inertia(): number {
    return this.#require("inertia").inertia;
  }

  /** Another name for `inertia`. */
  get functionalValue(): number {
    return this.inertia;
  }

  /** How many times the centres were moved, in the run that was kept. */
  get nIter(): number {
    return this.#require("nIter").steps;
  }

  /** Finds the clusters among the rows of `x`. If it is split, all its ranks call this. */
  async fit(x: Tensor, options: FitOptions = {}): Promise<this> {
    checkPoints("fit", x);
    const settings = { ...this.#settings, ...fitOptionsFrom(options) };
    // The caller may dispose of it, or write to it, while this runs.
    const held = x.held();
    try {
      this.#fitted = await ranksOf(x).privately(async (comm) => {
        const fitting = new Fitting(comm, this.#method, settings);
        if (held.isPending) await held.ready();
        checkStart(held, settings);
        return fitting.fit(held);
      });
    } finally {
      held.dispose();
    }
    return this;
  }

  /** Fits, and gives the labels. */
  async fitPredict(x: Tensor, options?: FitOptions): Promise<Tensor<"int64", 1>> {
    return (await this.fit(x, options)).labels;
  }

  /** The nearest centre to each row. */
  predict(x: Tensor): Tensor<"int64", 1> {
    return labelsFor(x, labelsAndInertia(...this.#operands("predict", x), this.#method).labels);
  }

  /** The distance from each row to each centre, as an `[n, k]` matrix. */
  transform(x: Tensor): Tensor {
    const distances = distancesTo(...this.#operands("transform", x), this.#method);
    return x.split === 1 ? resplit(distances, null) : distances;
  }

  /** For a loop of your own: sets the centres as `init` says, and gives them. */
  initialize(x: Tensor): Tensor {
    checkPoints("initialize", x);
    checkStart(x, this.#settings);
    const rows = byRows(x);
    // On webgpu nothing can be read at once.
    const isLarge = isWideInteger(x.dtype) && x.device !== "webgpu" && exceedSingle(rows).itemSync();
    const centers = firstCenters(
      isLarge ? inDoubles(rows) : rows,
      this.#method,
      this.#settings,
      seedOf(this.#settings),
    );
    return (this.#fitted = { centers, inertia: NaN, steps: 0 }).centers;
  }

  /** For a loop of your own: the nearest centre to each row, and the functional value of the present centres. */
  assign(x: Tensor): { labels: Tensor<"int64", 1>; functionalValue: Tensor } {
    const { labels, inertia } = labelsAndInertia(...this.#operands("assign", x), this.#method);
    return { labels: labelsFor(x, labels), functionalValue: inertia };
  }

  /** For a loop of your own: moves the centres for these labels, and gives them. An empty cluster's stays. */
  update(x: Tensor, labels: Tensor): Tensor {
    const [points, before] = this.#operands("update", x);
    if (!(labels instanceof Tensor) || labels.ndim !== 1 || labels.shape[0] !== x.shape[0])
      throw new TensorcError(`update needs a tensor of labels with the shape ${formatShape([x.shape[0]])}`);
    const centers = centersOf(points, labels, before, this.#method);
    return (this.#fitted = { centers, inertia: NaN, steps: this.nIter + 1 }).centers;
  }

  /** Writes the settings and the centres to a `.npz`, `.safetensors` or `.h5` file. */
  async save(path: string | URL): Promise<void> {
    return saveModel(path, this.#kind, this.#settings, this.#require("save"));
  }

  #require(wanted: string): Fitted {
    if (this.#fitted) return this.#fitted;
    const reason = `${wanted} needs a fitted model, but this ${this.#kind} has not been fitted`;
    throw new TensorcError(reason, undefined, "Call await model.fit(x) first.");
  }

  #operands(caller: string, x: Tensor): [points: Tensor, centers: Tensor] {
    const { centers } = this.#require(caller);
    checkPoints(caller, x);
    const [given, known] = [x.shape[1], centers.shape[1]];
    if (given !== known) throw new TensorcError(`${caller} was given ${given} features, but the model has ${known}`);
    return [byRows(x), centers.to(x.device)];
  }
}
