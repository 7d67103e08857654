import type { Assignment, Backend, LineSolve, Operation } from '../backend.js';
import { SolveError } from '../errors.js';
import { formatBytes, MemoryLedger, SAVING_MEMORY } from '../memory.js';
import { nodeCount, type Grid } from '../space/grid.js';
import type { Recall } from '../time/history.js';
import { prepareAssignment } from './assign.js';
import type { Allocate, CpuField } from './field.js';
import { prepareHistory } from './history.js';
import { prepareLineSolve } from './lines.js';
import { sineTransforms } from './transform.js';

/** Float64 on typed arrays, in one thread. Operations take effect at once. */
export class CpuBackend implements Backend {
  readonly rounding = 2 ** -53;
  readonly historyTolerance = 1e-12;
  private readonly ledger: MemoryLedger;
  private transforms?: ReturnType<typeof sineTransforms>;
  private fault?: number;

  constructor(
    readonly grid: Grid,
    memoryLimit?: number,
  ) {
    this.ledger = new MemoryLedger(memoryLimit);
  }

  get bytes(): number {
    return this.ledger.peak;
  }

  field(label: string, values?: Float64Array): CpuField {
    const field = { label, values: this.allocate(nodeCount(this.grid)) };
    if (values) field.values.set(values);
    return field;
  }

  assign(assignment: Assignment<CpuField>): Operation {
    return prepareAssignment(this.grid, assignment, (step) => (this.fault ??= step));
  }

  solveLines(system: LineSolve<CpuField>): Operation {
    return prepareLineSolve(this.grid, system, this.allocate);
  }

  sineTransform(source: CpuField, target: CpuField): Operation {
    this.transforms ??= sineTransforms(this.grid, this.allocate);
    return this.transforms(source, target);
  }

  history(slots: number, newest: CpuField, sum: CpuField): (recall: Recall) => void {
    this.ledger.ensureRoom(slots * newest.values.byteLength);
    return prepareHistory(slots, newest, sum, this.allocate);
  }

  /** Nothing is pending, but the caller's event loop gets a turn. */
  settle(): Promise<void> {
    return new Promise((resolve) => setTimeout(resolve));
  }

  read(field: CpuField): Promise<Float64Array> {
    return Promise.resolve(field.values.slice());
  }

  firstFault(): Promise<number | undefined> {
    return Promise.resolve(this.fault);
  }

  destroy(): void {
    // The garbage collector frees the arrays.
  }

  private readonly allocate: Allocate = (length) => {
    this.ledger.add(length * Float64Array.BYTES_PER_ELEMENT);
    try {
      return new Float64Array(length);
    } catch {
      throw new SolveError(
        'MemoryError',
        `the host ran out of memory at ${formatBytes(this.bytes)}; ${SAVING_MEMORY}`,
      );
    }
  };
}
