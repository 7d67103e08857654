import { PACK_SHADER } from '../../shaders/pack.js';
import type { Assignment, Backend, LineSolve, Operation } from '../../src/backend.js';
import { nodeCount, type AxisName, type Grid } from '../../src/space/grid.js';
import type { Recall } from '../../src/time/history.js';
import { prepareAssignment } from './assign.js';
import { Buffers } from './buffers.js';
import { UNIT_BYTES, type GpuContext, type GpuField, type Tuning } from './context.js';
import { MAP_MODE_READ } from './flags.js';
import { DeviceGuard } from './guard.js';
import { prepareHistory } from './history.js';
import { Kernels, linearExtent } from './kernels.js';
import { lineSolves } from './lines.js';
import { Recorder } from './recorder.js';
import { sineTransforms } from './transform.js';

const NO_FAULT = 0xffffffff;

/** Float32 on a WebGPU device, which it borrows. Operations are recorded, and reach the device in batches. */
export class GpuBackend implements Backend {
  readonly rounding = 2 ** -24;
  readonly historyTolerance = 1e-7;
  readonly guard: DeviceGuard;
  readonly recorder: Recorder;
  private readonly context: GpuContext;
  private readonly fault: GPUBuffer;
  private readonly lines: Partial<Record<AxisName, ReturnType<typeof lineSolves>>> = {};
  private transforms?: ReturnType<typeof sineTransforms>;
  private previousBatch?: Promise<unknown>;

  constructor(
    readonly grid: Grid,
    private readonly device: GPUDevice,
    tuning: Tuning,
    memoryLimit?: number,
  ) {
    const buffers = new Buffers(device, memoryLimit);
    this.guard = new DeviceGuard(device);
    this.recorder = new Recorder(device, buffers, this.guard);
    this.fault = buffers.filled('fault', Uint32Array.of(NO_FAULT));
    const kernels = new Kernels(device, buffers, this.recorder.arena);
    this.context = {
      grid,
      tuning,
      stride: Math.ceil((grid.x.intervals + 1) / 4),
      buffers,
      kernels,
      recorder: this.recorder,
    };
  }

  get bytes(): number {
    return this.context.buffers.ledger.peak;
  }

  field(label: string, values?: Float64Array): GpuField {
    const { buffers, stride } = this.context;
    const rows = this.grid.y.intervals + 1;
    if (!values) return { label, buffer: buffers.storage(label, rows * stride * UNIT_BYTES) };
    const width = this.grid.x.intervals + 1;
    const padded = new Float32Array(rows * stride * 4);
    for (let row = 0; row < rows; row++)
      padded.set(values.subarray(row * width, (row + 1) * width), row * stride * 4);
    return { label, buffer: buffers.filled(label, padded) };
  }

  assign(assignment: Assignment<GpuField>): Operation {
    return prepareAssignment(this.context, assignment, this.fault);
  }

  solveLines(system: LineSolve<GpuField>): Operation {
    return (this.lines[system.axis] ??= lineSolves(this.context, system.axis))(system);
  }

  sineTransform(source: GpuField, target: GpuField): Operation {
    return (this.transforms ??= sineTransforms(this.context))(source, target);
  }

  history(slots: number, newest: GpuField, sum: GpuField): (recall: Recall) => void {
    return prepareHistory(this.context, slots, newest, sum);
  }

  /** A buffer for callers, with no padding, and the operation that copies a field into it. */
  publish(field: GpuField): { buffer: GPUBuffer; refresh: Operation } {
    const { buffers, kernels, stride } = this.context;
    const nodes = nodeCount(this.grid);
    const buffer = buffers.storage('field', 4 * nodes);
    const dispatch = kernels.prepare(PACK_SHADER, {
      label: 'pack',
      shape: { nodes, width: this.grid.x.intervals + 1, paddedWidth: 4 * stride },
      buffers: { padded: field.buffer, packed: buffer },
      extent: linearExtent(nodes),
    });
    return { buffer, refresh: () => this.recorder.record([dispatch]) };
  }

  /** Waits for the batch before this one, so the device has work while the host records the next. */
  async settle(): Promise<void> {
    this.recorder.flush();
    const previous = this.previousBatch;
    this.previousBatch = this.device.queue.onSubmittedWorkDone().catch(() => undefined);
    await this.guard.wait(previous);
  }

  async read({ buffer }: GpuField): Promise<Float32Array> {
    const width = this.grid.x.intervals + 1;
    return this.download(buffer, (bytes) => {
      const values = new Float32Array(nodeCount(this.grid));
      for (let row = 0; row <= this.grid.y.intervals; row++) {
        values.set(new Float32Array(bytes, row * this.context.stride * UNIT_BYTES, width), row * width);
      }
      return values;
    });
  }

  async firstFault(): Promise<number | undefined> {
    const step = await this.download(this.fault, (bytes) => new Uint32Array(bytes)[0]);
    return step === NO_FAULT ? undefined : step;
  }

  destroy(): void {
    this.context.buffers.destroy();
  }

  /** `extract` must copy what it wants, since the bytes are gone afterwards. */
  private async download<Result>(
    source: GPUBuffer,
    extract: (bytes: ArrayBuffer) => Result,
  ): Promise<Result> {
    const { device, context } = this;
    this.recorder.flush();
    const staging = this.guard.watch(() => {
      const buffer = context.buffers.borrowReadBack(source.size);
      const encoder = device.createCommandEncoder({ label: 'fracgpu read-back' });
      encoder.copyBufferToBuffer(source, 0, buffer, 0, source.size);
      device.queue.submit([encoder.finish()]);
      return buffer;
    });
    await this.guard.wait(staging.mapAsync(MAP_MODE_READ));
    const result = extract(staging.getMappedRange());
    context.buffers.returnReadBack(staging);
    return result;
  }
}
