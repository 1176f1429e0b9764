/** Chooses among the named arrays of a file, and reads them. */
import { TensorcError } from "../../ir/error.js";
import { describe } from "../../runtime/arrays/format.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { listNames, within } from "./failure.js";
import type { LoadRequest, Loaded } from "./format.js";
import { spell } from "./options.js";
import { checkFitsInMemory } from "./part.js";
import { type ReadPlan, type StoredArray, carryOut, planRead } from "./stored-array.js";

export interface Archive {
  /** The names of all its arrays, those that cannot be read included. */
  names(): readonly string[];
  /** Reads an array's header, if there is one of that name. */
  open(name: string): Promise<StoredArray | undefined>;
}

/** The names that NumPy and we give to an array that has none. */
const DEFAULT_NAMES = ["arr_0", "data"];

const hasAxis = ({ shape }: StoredArray, axis: unknown): boolean =>
  typeof axis !== "number" || (axis >= -shape.length && axis < shape.length);

export async function readArchive(archive: Archive, request: LoadRequest): Promise<Loaded> {
  const { dataset, split } = request.options;
  const names = dataset === undefined ? archive.names() : [dataset].flat();
  const isSingle = typeof dataset === "string" || (!dataset && names.length === 1 && DEFAULT_NAMES.includes(names[0]));

  const plans = new Map<string, ReadPlan>();
  for (const name of names) {
    const plan = await within(`array ${describe(name)}`, async () => {
      const array = await archive.open(name);
      // A scalar beside the arrays must not keep them from being split.
      return array && planRead(array, isSingle || hasAxis(array, split) ? split : null, request);
    }).catch((error: unknown) => {
      if (dataset !== undefined || names.length === 1 || !(error instanceof TensorcError)) throw error;
      throw new TensorcError(
        error.reason,
        undefined,
        `The option ${spell(request.options, "dataset")} chooses among ${listNames(names)}.`,
      );
    });
    if (!plan)
      throw new TensorcError(`it has no array ${describe(name)}; it has ${listNames(archive.names()) || "none"}`);
    plans.set(name, plan);
  }
  const total = [...plans.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  checkFitsInMemory(total);

  const tensors = new Map<string, Tensor>();
  let done = 0;
  for (const [name, plan] of plans) {
    const progress = (share: number): void => request.progress((done + share * plan.bytes) / total);
    tensors.set(name, await within(`array ${describe(name)}`, () => carryOut(plan, { ...request, progress })));
    done += plan.bytes;
  }
  return isSingle ? (tensors.get(names[0]) as Tensor) : Object.fromEntries(tensors);
}
