/** Runs NCCL's operations for a group of ranks, on a stream of their own, so that they overlap with kernels. */
import { hostname } from "node:os";
import type { Site } from "../../collectives/primitives.js";
import { type Storage, release, retain } from "../../devices/device.js";
import { mixText } from "../../ranks/digest.js";
import type { Group, Transfer } from "../../ranks/group.js";
import { keepMpiMoving } from "../../ranks/mpi/join.js";
import { counters } from "../../system/counters.js";
import { type Handle, written } from "./checked.js";
import type { Gpu } from "./gpu.js";
import { type Nccl, findNccl, ncclConstants } from "./nccl-api.js";

export interface Operation {
  /** What all ranks must agree on. */
  readonly description: string;
  readonly held: readonly Storage[];
  readonly bytesSent: number;
  post(nccl: Nccl, comm: Handle, stream: Handle): void;
}

export class Link {
  readonly #stream: Handle;

  constructor(
    readonly gpu: Gpu,
    private readonly nccl: Nccl,
    private readonly comm: Handle,
    private readonly group: Group,
  ) {
    this.#stream = gpu.newStream();
    // Another rank may get to its side of an operation only if this one goes on calling MPI.
    gpu.whileWaiting = keepMpiMoving;
  }

  /** NCCL would match whatever comes next, or wait for ever. So it is called only once MPI has seen the ranks agree. */
  start({ device, purpose }: Site, { description, held, bytesSent, post }: Operation): Transfer {
    const { gpu, nccl } = this;
    const afterInputs = gpu.mark(gpu.stream);
    let afterOutputs: ((follower: Handle) => void) | undefined;
    const intent = { doing: purpose?.doing ?? "in a collective", digest: mixText(purpose?.digest ?? 0, description) };
    held.forEach(retain);
    const agreement = this.group.barrier(intent, () => {
      afterInputs(this.#stream);
      nccl.groupStart();
      try {
        post(nccl, this.comm, this.#stream);
      } finally {
        // A group that is left open would swallow every later operation of this thread.
        nccl.groupEnd();
      }
      afterOutputs = gpu.mark(this.#stream);
    });
    counters.collectives++;
    counters.bytesSent += bytesSent;
    let isOver = false;
    return {
      wait: () => {
        if (isOver) return;
        agreement.wait();
        afterOutputs?.(gpu.stream);
        for (const storage of held) release(device, storage);
        isOver = true;
      },
    };
  }
}

/** For each lane of each group, since NCCL needs its operations in one order on all ranks. */
const links = new Map<Group, Map<number, Link | undefined>>();

/** There is a link if each rank has NCCL, and a GPU to itself. All ranks must ask together. */
export function linkOf(gpu: Gpu, { comm }: Site): Link | undefined {
  const { group } = comm;
  if (!group) return undefined;
  const lanes = links.get(group) ?? new Map<number, Link | undefined>();
  links.set(group, lanes);
  if (lanes.has(group.lane)) return lanes.get(group.lane);

  let nccl: Nccl | undefined;
  const offers = comm.allGatherJsonSync("connecting the GPUs", () => {
    nccl = findNccl();
    const id = new Uint8Array(ncclConstants.NCCL_UNIQUE_ID_BYTES);
    if (comm.rank === 0) nccl?.getUniqueId(id);
    return { version: nccl?.version, gpu: `${hostname()} ${gpu.busId}`, id: [...id] };
  });
  const connect = (api: Nccl): Link | undefined => {
    if (offers.some(({ version }) => version !== api.version)) return undefined;
    if (new Set(offers.map((offer) => offer.gpu)).size < comm.size) return undefined;
    const id = { bytes: Uint8Array.from(offers[0].id) };
    const handle = written<Handle>((out) => api.commInitRank(out, comm.size, id, comm.rank));
    return new Link(gpu, api, handle, group);
  };
  lanes.set(group.lane, nccl && connect(nccl));
  return lanes.get(group.lane);
}
