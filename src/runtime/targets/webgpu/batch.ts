/** The commands between two submissions. They succeed or fail together, and so does all that is computed from them. */
import { TensorcError } from "../../../ir/error.js";
import { DeferredError } from "../../devices/deferred-error.js";

/** From the specification, since Node has no globals for them. */
export const USAGE = { MAP_READ: 1, COPY_SRC: 4, COPY_DST: 8, UNIFORM: 64, STORAGE: 128 } as const;
export const SCALAR_BYTES = 2 ** 16;
const SCALAR_ALIGNMENT = 256;

const ADVICE: Readonly<Record<GPUErrorFilter, readonly [reason: string, hint?: string]>> = {
  validation: ["WebGPU refused a command"],
  internal: ["the WebGPU driver failed"],
  // The innermost scope, so that it is reported in place of the validation errors that follow from it.
  "out-of-memory": [
    "the GPU is out of memory",
    "Memory is freed only between turns of the event loop. In a long loop, await ready() on a result, or dispose() what is no longer needed.",
  ],
};

export class Batch {
  readonly deferredError: DeferredError;
  hasFailed = false;
  readonly #encoder: GPUCommandEncoder;
  #pass: GPUComputePassEncoder | undefined;
  readonly #scalars = new DataView(new ArrayBuffer(SCALAR_BYTES));
  #scalarsUsed = 0;
  readonly #causes = new Set<DeferredError>();
  readonly #afterwards: (() => void)[] = [];
  #conclude!: (outcome: Promise<unknown>) => void;

  constructor(
    private readonly device: GPUDevice,
    private readonly uniforms: GPUBuffer,
  ) {
    for (const filter of Object.keys(ADVICE)) device.pushErrorScope(filter as GPUErrorFilter);
    this.#encoder = device.createCommandEncoder();
    this.deferredError = DeferredError.of([], [new Promise((resolve) => (this.#conclude = resolve))]) as DeferredError;
    this.deferredError.settled.catch(() => (this.hasFailed = true));
  }

  get pass(): GPUComputePassEncoder {
    return (this.#pass ??= this.#encoder.beginComputePass());
  }

  copy(source: GPUBuffer, from: number, target: GPUBuffer, to: number, length: number): void {
    this.#endPass();
    this.#encoder.copyBufferToBuffer(source, from, target, to, length);
  }

  hasRoomFor(scalarBytes: number): boolean {
    return this.#scalarsUsed + scalarBytes <= SCALAR_BYTES;
  }

  /** Room for one launch's scalars, at `byteOffset` in the uniform buffer. */
  takeScalars(bytes: number): DataView {
    const view = new DataView(this.#scalars.buffer, this.#scalarsUsed, bytes);
    this.#scalarsUsed += Math.ceil(bytes / SCALAR_ALIGNMENT) * SCALAR_ALIGNMENT;
    return view;
  }

  dependOn(deferredError: DeferredError | undefined): void {
    if (deferredError && deferredError !== this.deferredError) this.#causes.add(deferredError);
  }

  afterSubmitting(action: () => void): void {
    this.#afterwards.push(action);
  }

  submit(): void {
    const { device } = this;
    this.#endPass();
    if (this.#scalarsUsed > 0) device.queue.writeBuffer(this.uniforms, 0, this.#scalars.buffer, 0, this.#scalarsUsed);
    device.queue.submit([this.#encoder.finish()]);
    const scopes = Object.values(ADVICE)
      .reverse()
      .map(async ([reason, hint]) => {
        const error = await device.popErrorScope();
        if (error) throw new TensorcError(`${reason}: ${error.message.trim()}`, undefined, hint);
      });
    this.#conclude((DeferredError.of([...this.#causes], scopes) as DeferredError).settled);
    this.#causes.clear();
    for (const action of this.#afterwards.splice(0)) action();
  }

  #endPass(): void {
    this.#pass?.end();
    this.#pass = undefined;
  }
}
