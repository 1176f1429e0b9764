/** Launches one kernel of a WGSL module, under the bindings that `backends/wgsl/module.ts` describes. */
import { isFloat } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import type { KernelLayout } from "../../devices/device.js";
import type { Session, WebGpuStorage } from "./session.js";

/** Bundles were printed for this number, so it belongs to their format, whatever the adapter allows. */
const MAX_BINDINGS = 8;
const MAX_GROUPS_IN_ROW = 65535;
const COMPUTE_STAGE = 4;

export class WebGpuKernel {
  readonly #bound: number;
  readonly #scalarBytes: number;
  readonly #bindings: GPUBindGroupLayout;
  /** Each is compiled when it is first launched, since many stages never are. */
  readonly #pipelines: (GPUComputePipeline | undefined)[] = [];

  constructor(
    private readonly session: Session,
    private readonly module: GPUShaderModule,
    private readonly layout: KernelLayout,
  ) {
    const { writes, scalars } = layout;
    this.#bound = writes.length <= MAX_BINDINGS ? writes.length : MAX_BINDINGS - 1;
    this.#scalarBytes = 16 * Math.ceil((scalars.length + writes.length - this.#bound + 1) / 4);
    const buffers: GPUBufferBindingLayout[] = [
      { type: "uniform", hasDynamicOffset: true },
      ...writes
        .slice(0, MAX_BINDINGS)
        .map((written, at) => ({ type: written || at >= this.#bound ? "storage" : "read-only-storage" }) as const),
    ];
    const entries = buffers.map((buffer, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer }));
    this.#bindings = session.device.createBindGroupLayout({ entries });
  }

  launch(arrays: readonly WebGpuStorage[], scalars: readonly number[]): void {
    const { session, layout } = this;
    if (!session.openBatch().hasRoomFor(this.#scalarBytes)) session.submit();
    const { device } = session;
    const batch = session.openBatch();
    const buffers = arrays.map((storage, at) => session.use(storage, layout.writes[at]));
    const spilled = buffers.slice(this.#bound);
    let end = 0;
    const starts = spilled.map(({ size }) => (end += size) - size);
    const { byteOffset } = this.#writeScalars(batch.takeScalars(this.#scalarBytes), [
      ...scalars,
      ...starts.map((start) => start / 4),
    ]);
    session.checkSize(end);
    const spill = spilled.length > 0 ? [session.newBuffer(end)] : [];
    spilled.forEach((buffer, at) => batch.copy(buffer, 0, spill[0], starts[at], buffer.size));

    const resources = [
      { buffer: session.uniforms, size: this.#scalarBytes },
      ...[...buffers.slice(0, this.#bound), ...spill].map((buffer) => ({ buffer })),
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    batch.pass.setBindGroup(0, device.createBindGroup({ layout: this.#bindings, entries }), [byteOffset]);
    layout.stages.forEach(({ groups }, stage) => {
      const count = typeof groups === "number" ? groups : scalars[groups.scalar];
      if (count === 0) return;
      const rows = Math.ceil(count / MAX_GROUPS_IN_ROW);
      batch.pass.setPipeline(this.#pipeline(stage));
      batch.pass.dispatchWorkgroups(Math.ceil(count / rows), rows);
    });

    spilled.forEach(
      (buffer, at) => layout.writes[this.#bound + at] && batch.copy(spill[0], starts[at], buffer, 0, buffer.size),
    );
    for (const buffer of spill) batch.afterSubmitting(() => buffer.destroy());
  }

  #writeScalars(view: DataView, values: readonly number[]): DataView {
    values.forEach((value, at) => {
      const type = this.layout.scalars.at(at) ?? "index";
      if (type === "index" && Math.abs(value) >= 2 ** 31) {
        throw new TensorcError(`sizes and indices on webgpu must be below 2³¹, but this call has ${value}`);
      }
      if (isFloat(type)) view.setFloat32(4 * at, value, true);
      else view.setInt32(4 * at, value, true);
    });
    return view;
  }

  #pipeline(stage: number): GPUComputePipeline {
    const { device } = this.session;
    return (this.#pipelines[stage] ??= device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [this.#bindings] }),
      compute: { module: this.module, entryPoint: this.layout.stages[stage].entry },
    }));
  }
}
