/** A model in a file: its centres as one array, and all else as JSON in another. */
import { isFloat } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { tensor } from "../../runtime/tensors/from-data.js";
import type { CreationOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import type { Fitted } from "./fit.js";
import type { ClusterOptions, Settings } from "./options.js";
import * as io from "../io/index.js";

const FORMAT = "tensorc.cluster";
const VERSION = 1;

export type LoadOptions = Pick<CreationOptions, "device" | "comm">;

interface Header {
  readonly format: string;
  readonly version: number;
  readonly kind: string;
  readonly options: ClusterOptions;
  readonly inertia: number | null;
  readonly nIter: number;
}

export async function saveModel(path: string | URL, kind: string, settings: Settings, fitted: Fitted): Promise<void> {
  const { nClusters, init, nInit, maxIter, tol, randomState } = settings;
  const { centers, inertia, steps } = fitted;
  const seed = randomState === null ? null : Number(randomState);
  const options = {
    nClusters,
    init: init instanceof Tensor ? undefined : init,
    nInit,
    maxIter,
    tol,
    randomState: seed,
  };
  const header: Header = { format: FORMAT, version: VERSION, kind, options, inertia, nIter: steps };
  const model = tensor(new TextEncoder().encode(JSON.stringify(header)), {
    device: centers.device,
    comm: centers.comm,
  });
  const start: Record<string, Tensor> = init instanceof Tensor ? { init } : {};
  return io.save(path, { model, clusterCenters: centers, ...start });
}

async function headerIn(model: Tensor | undefined): Promise<Partial<Header> | null> {
  if (model?.dtype !== "uint8") return null;
  const text = new TextDecoder().decode(await model.data());
  try {
    return JSON.parse(text) as Partial<Header> | null;
  } catch {
    return null;
  }
}

export async function loadModel(path: string | URL, kind: string, { device, comm }: LoadOptions) {
  const loaded: unknown = await io.load(path, { device, comm });
  const { model, clusterCenters, init } = (loaded instanceof Tensor ? {} : loaded) as Record<
    string,
    Tensor | undefined
  >;
  const refuse = (reason: string, hint?: string): never => {
    throw new TensorcError(`cannot load ${String(path)}: ${reason}`, undefined, hint);
  };
  const header = await headerIn(model);
  if (header?.format !== FORMAT) return refuse("it is not a clustering model");
  const { version, options, inertia, nIter } = header;
  if (version !== VERSION) refuse(`it has format version ${version}, and this tensorc reads version ${VERSION}`);
  if (header.kind !== kind) refuse(`it holds a ${header.kind}, not a ${kind}`, `Use cluster.${header.kind}.load.`);
  const hasCenters = clusterCenters?.ndim === 2 && isFloat(clusterCenters.dtype);
  if (!hasCenters || clusterCenters.shape[0] !== options?.nClusters || typeof nIter !== "number")
    return refuse("its centres are missing or do not fit its settings");
  const fitted: Fitted = { centers: clusterCenters, inertia: inertia ?? NaN, steps: nIter };
  return { options: { ...options, ...(init && { init }) }, fitted };
}
