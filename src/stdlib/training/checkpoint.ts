/**
 * A checkpoint is one safetensors file: the weights under their own names, the optimizers' moments, a manifest in JSON,
 * and a checksum of all those.
 */
import { TensorcError } from "../../ir/error.js";
import { formatShape } from "../../runtime/arrays/format.js";
import { alone } from "../../runtime/ranks/world.js";
import { tensor } from "../../runtime/tensors/from-data.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { load, save } from "../io/index.js";
import type { NamedTensors } from "../nn/module.js";

const VERSION = 1;
const MANIFEST = "checkpoint/manifest";
const CHECKSUM = "checkpoint/sha256";
const FILE_NAME = /^step-(\d+)\.safetensors$/;
const ASIDE_NAME = /^earlier-(\d{1,15})$/;

export interface Checkpoint<State> {
  readonly path: string;
  readonly tensors: NamedTensors;
  readonly state: State;
}

const pathIn = (folder: string, name: string): string => `${folder.replace(/\/$/, "")}/${name}`;
const fileOf = (folder: string, step: number): string =>
  pathIn(folder, `step-${String(step).padStart(8, "0")}.safetensors`);
const bytesAsTensor = (bytes: Uint8Array): Tensor => tensor(bytes, { device: "js", comm: alone });
const sha256 = async (data: ArrayBufferView): Promise<Uint8Array> =>
  new Uint8Array(await crypto.subtle.digest("SHA-256", data as Uint8Array<ArrayBuffer>));

async function checksumOf(tensors: NamedTensors): Promise<Uint8Array> {
  const lines: string[] = [];
  for (const name of Object.keys(tensors).sort()) {
    const { dtype, shape } = tensors[name];
    lines.push(JSON.stringify([name, dtype, shape, [...(await sha256(await tensors[name].data()))]]));
  }
  return sha256(new TextEncoder().encode(lines.join("\n")));
}

/** One rank calls it. The file appears only once it is complete. */
export async function writeCheckpoint(
  folder: string,
  step: number,
  given: NamedTensors,
  state: unknown,
): Promise<string> {
  const manifest = bytesAsTensor(new TextEncoder().encode(JSON.stringify({ version: VERSION, state })));
  const tensors = { ...given, [MANIFEST]: manifest };
  const path = fileOf(folder, step);
  await save(path, { ...tensors, [CHECKSUM]: bytesAsTensor(await checksumOf(tensors)) });
  return path;
}

/** NaN for a file that is no checkpoint. */
const stepOf = (name: string): number => Number(FILE_NAME.exec(name)?.[1]);

/** The steps of a folder's checkpoints, in rising order. */
async function stepsIn(folder: string): Promise<number[]> {
  const { listFolder } = await import("#io");
  const steps = (await listFolder(folder)).map(stepOf).filter(Number.isFinite);
  return steps.sort((a, b) => a - b);
}

/**
 * Moves the checkpoints after a step into a new folder within theirs, so that a run that goes on from that step meets
 * none of another run's. The latest goes last: if the process dies meanwhile, that run can still be resumed.
 */
export async function setAsideAfter(folder: string, step: number): Promise<void> {
  const { listFolder, makeFolder, moveFile } = await import("#io");
  const names = await listFolder(folder);
  const later = names.filter((name) => stepOf(name) > step).sort((a, b) => stepOf(a) - stepOf(b));
  if (later.length === 0) return;
  const latest = Math.max(0, ...names.flatMap((name) => ASIDE_NAME.exec(name)?.[1] ?? []).map(Number));
  const aside = pathIn(folder, `earlier-${latest + 1}`);
  await makeFolder(aside);
  for (const name of later) await moveFile(pathIn(folder, name), pathIn(aside, name));
  const found = step === 0 ? "checkpoints of an earlier run" : `an earlier run's checkpoints after step ${step}`;
  const remedy = `To go on with that run, give train saveDir: ${JSON.stringify(aside)} and resume: true.`;
  console.warn(`tensorc: ${folder} held ${found}, which are now in ${aside}. ${remedy}`);
}

/** The checkpoint of a step, or else the latest, if there is any. */
export async function readCheckpoint<State>(folder: string, step?: number): Promise<Checkpoint<State> | undefined> {
  const steps = await stepsIn(folder);
  const chosen = step ?? steps.at(-1);
  if (chosen === undefined) return undefined;
  if (!steps.includes(chosen)) {
    const hint = steps.length > 0 ? `The latest are of steps ${steps.slice(-5).join(", ")}.` : undefined;
    throw new TensorcError(`${folder} has no checkpoint of step ${chosen}`, undefined, hint);
  }
  const path = fileOf(folder, chosen);
  const earlier = steps.findLast((other) => other < chosen);
  const hint = earlier === undefined ? undefined : `The checkpoint before it is that of step ${earlier}.`;
  try {
    return { path, ...(await contentOf<State>(path)) };
  } catch (error) {
    throw error instanceof TensorcError ? new TensorcError(error.reason, undefined, hint) : error;
  }
}

async function contentOf<State>(path: string): Promise<Omit<Checkpoint<State>, "path">> {
  const refusal = (why: string): TensorcError => new TensorcError(`cannot load ${path}: ${why}`);
  const loaded: unknown = await load(path, { device: "js", comm: alone });
  const { [CHECKSUM]: checksum, ...summed } = loaded instanceof Tensor ? {} : (loaded as Partial<NamedTensors>);
  const { [MANIFEST]: manifest, ...tensors } = summed;
  if (!checksum || manifest?.dtype !== "uint8") throw refusal("it is damaged, or is no checkpoint");
  const text = new TextDecoder().decode(await manifest.data());
  const version = Number(/^\{"version":(\d+),/.exec(text)?.[1]);
  if (version > VERSION) throw refusal(`its format is version ${version}, but this tensorc reads up to ${VERSION}`);
  if (String(await checksum.data()) !== String(await checksumOf(summed as NamedTensors))) {
    throw refusal("it is damaged, since its checksum does not match");
  }
  return { tensors: tensors as NamedTensors, state: (JSON.parse(text) as { state: State }).state };
}

const typeOf = (x: Tensor | undefined): string => (x ? `${x.dtype} ${formatShape(x.shape)}` : "missing");

/** The checkpoint's tensors of these names, on the devices of the `own` ones, whose types they must have. */
export function tensorsFor(
  { path, tensors }: Checkpoint<unknown>,
  names: readonly string[],
  own: readonly Tensor[],
): Tensor[] {
  const isMoment = (name: string): boolean => name.startsWith("optimizer/");
  for (const name of new Set([...names, ...Object.keys(tensors).filter((other) => !isMoment(other))])) {
    const [there, here] = [typeOf(tensors[name]), typeOf(own[names.indexOf(name)])];
    if (there === here) continue;
    const whose = `it belongs to another ${isMoment(name) ? "optimizer" : "model"}`;
    throw new TensorcError(`cannot load ${path}: ${whose}, as ${name} is ${there} there and ${here} here`);
  }
  return names.map((name, at) => tensors[name].to(own[at].device));
}
