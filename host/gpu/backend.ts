import { CONTROL_LAYOUT } from '../../shaders/common.js';
import { PACK_SHADER } from '../../shaders/pack.js';
import type {
  Assignment,
  Backend,
  BandedSolve,
  Calculation,
  Fault,
  LineSolve,
  Loop,
  Operation,
  Reduction,
  Register,
  Transform,
} from '../../src/backend.js';
import { SolveError } from '../../src/errors.js';
import { nodeCount, type Grid } from '../../src/space/grid.js';
import type { Recall } from '../../src/time/recall.js';
import { prepareAssignment, prepareReduction } from './assign.js';
import { Batches } from './batches.js';
import { Buffers } from './buffers.js';
import { UNIT_BYTES, type GpuContext, type GpuField, type Tuning } from './context.js';
import { MAP_MODE_READ, USAGE } from './flags.js';
import { DeviceGuard } from './guard.js';
import { prepareHistory } from './history.js';
import { Kernels, linearExtent } from './kernels.js';
import { prepareBandedSolve, prepareLineSolve } from './lines.js';
import { Loops, prepareCalculation } from './loops.js';
import { Recorder } from './recorder.js';
import { transforms } from './transform.js';

const NO_FAULT = 0xffffffff;

/** Float32 on a WebGPU device, which it borrows. Operations are recorded, and reach the device in batches. */
export class GpuBackend implements Backend {
  readonly rounding = 2 ** -24;
  readonly historyTolerance = 1e-7;
  readonly solveTolerance = 1e-6;
  readonly guard: DeviceGuard;
  readonly batches: Batches;
  private readonly transforms: ReturnType<typeof transforms>;
  private readonly context: GpuContext;
  private readonly control: GPUBuffer;
  private readonly loops: Loops;
  private registers = 0;
  private previousBatch?: Promise<unknown>;

  constructor(
    readonly grid: Grid,
    private readonly device: GPUDevice,
    tuning: Tuning,
    memoryLimit?: number,
  ) {
    const buffers = new Buffers(device, memoryLimit);
    const stride = Math.ceil((grid.x.intervals + 1) / 4);
    this.guard = new DeviceGuard(device);
    this.batches = new Batches(device, buffers, this.guard);
    this.control = buffers.filled(
      'control',
      new Uint32Array(CONTROL_LAYOUT.words),
      USAGE.STORAGE | USAGE.UNIFORM | USAGE.COPY_SRC,
    );
    this.context = {
      grid,
      tuning,
      stride,
      fieldBytes: (grid.y.intervals + 1) * stride * UNIT_BYTES,
      fault: buffers.filled('fault', Uint32Array.of(NO_FAULT)),
      buffers,
      kernels: new Kernels(device, buffers, this.batches.arena, this.control),
      recorder: new Recorder(this.batches),
    };
    this.loops = new Loops(this.context);
    this.transforms = transforms(this.context);
  }

  get bytes(): number {
    return this.context.buffers.ledger.peak;
  }

  field(label: string, values?: Float64Array): GpuField {
    const { buffers, stride } = this.context;
    const rows = this.grid.y.intervals + 1;
    if (!values) return { label, buffer: buffers.storage(label, this.context.fieldBytes) };
    const width = this.grid.x.intervals + 1;
    const padded = new Float32Array(rows * stride * 4);
    for (let row = 0; row < rows; row++)
      padded.set(values.subarray(row * width, (row + 1) * width), row * stride * 4);
    return { label, buffer: buffers.filled(label, padded) };
  }

  register(): Register {
    if (CONTROL_LAYOUT.registers + this.registers === CONTROL_LAYOUT.words) {
      throw new SolveError(
        'MemoryError',
        'the equations have too many terms for the GPU; use the CPU backend',
      );
    }
    return { kind: 'register', index: this.registers++ };
  }

  assign(assignment: Assignment<GpuField>): Operation {
    return prepareAssignment(this.context, assignment);
  }

  reduce(reduction: Reduction<GpuField>): Operation {
    return prepareReduction(this.context, reduction);
  }

  calculate(calculation: Calculation<GpuField>): Operation {
    return prepareCalculation(this.context, calculation);
  }

  repeat(loop: Loop<GpuField>): Operation {
    return this.loops.prepare(loop);
  }

  solveLines(system: LineSolve<GpuField>): Operation {
    return prepareLineSolve(this.context, system);
  }

  solveBanded(system: BandedSolve<GpuField>): Operation {
    return prepareBandedSolve(this.context, system);
  }

  transform(transform: Transform<GpuField>): Operation {
    return this.transforms(transform);
  }

  history(slots: number, newest: GpuField, sum: GpuField): (recall: Recall) => void {
    return prepareHistory(this.context, slots, newest, sum);
  }

  /** A buffer for callers, with no padding, and the operation that copies the fields into it, one after another. */
  publish(fields: readonly GpuField[]): { buffer: GPUBuffer; refresh: Operation } {
    const { buffers, kernels, recorder, stride } = this.context;
    const nodes = nodeCount(this.grid);
    const buffer = buffers.storage('field', 4 * nodes * fields.length);
    const dispatches = fields.map((field, index) =>
      kernels.prepare(PACK_SHADER, {
        label: 'pack',
        shape: { nodes, first: index * nodes, width: this.grid.x.intervals + 1, paddedWidth: 4 * stride },
        buffers: { padded: field.buffer, packed: buffer },
        extent: linearExtent(nodes),
      }),
    );
    return { buffer, refresh: () => recorder.record(dispatches) };
  }

  /** Waits for the batch before this one, so the device has work while the host records the next. */
  async settle(): Promise<void> {
    this.batches.flush();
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

  async readRegisters(registers: readonly Register[]): Promise<number[]> {
    return this.download(this.control, (bytes) =>
      registers.map(({ index }) => new Float32Array(bytes)[CONTROL_LAYOUT.registers + index]),
    );
  }

  async finish(): Promise<Fault | undefined> {
    const { recorder, fault } = this.context;
    for (;;) {
      const { mark } = recorder;
      const [step, stall] = await Promise.all([
        this.download(fault, (bytes) => new Uint32Array(bytes)[0]),
        this.loops.exist ? this.download(this.control, (bytes) => this.loops.review(bytes)) : undefined,
      ]);
      if (step !== NO_FAULT) return { kind: 'non-finite', step };
      if (!stall) {
        recorder.confirm(mark);
        return undefined;
      }
      const clearHalt = (): undefined => this.device.queue.writeBuffer(this.control, 0, Uint32Array.of(0));
      if (!recorder.resume(stall.id, clearHalt)) return stall.fault;
    }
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
    this.batches.flush();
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
