import type { FieldValues, Operation } from '../src/backend.js';
import { buildModel } from '../src/problem/model.js';
import { GpuBackend } from './gpu/backend.js';
import type { GpuField } from './gpu/context.js';
import type { Platform } from './platform.js';
import { Run } from './run.js';
import type { Solver, SolverOptions } from './types.js';

/** More than the uniforms of any ordinary step take. */
const STAGED_BYTES_PER_STEP = 4096;

interface Embedding {
  readonly backend: GpuBackend;
  readonly buffer: GPUBuffer;
  readonly refresh: Operation;
}

/** Prepares what only `encode` and `buffer` need, and puts the initial field in the buffer. */
async function embed({ backend, stepper }: Run): Promise<Embedding | undefined> {
  if (!(backend instanceof GpuBackend)) return undefined;
  const published = backend.guard.watch(() => {
    backend.batches.reservePage(STAGED_BYTES_PER_STEP * stepper.stepsLeft);
    return backend.publish(stepper.unknowns.map(({ u }) => u as GpuField));
  });
  published.refresh();
  await backend.settle();
  return { backend, ...published };
}

/** A run that its caller steps. */
class SteppedSolver implements Solver {
  readonly backend;
  readonly adapter;
  readonly unknowns;
  readonly x;
  readonly y;

  readonly historyFields;
  #run: Run;
  #embedding: Embedding | undefined;
  #stepping: Promise<void> | undefined;
  #isDestroyed = false;

  constructor(run: Run, embedding: Embedding | undefined) {
    const info = run.describe();
    this.backend = info.backend;
    this.adapter = info.adapter;
    this.unknowns = info.unknowns;
    this.x = info.x;
    this.y = info.y;

    this.historyFields = info.historyFields;
    this.#run = run;
    this.#embedding = embedding;
  }

  get t(): number {
    return this.#run.stepper.time;
  }

  get steps(): number {
    return this.#run.progress.steps;
  }

  get done(): number {
    return this.#run.progress.done;
  }

  get stepsTaken(): number {
    return this.#run.stepper.stepsTaken;
  }

  get bytes(): number {
    return this.#run.backend.bytes;
  }

  get buffer(): GPUBuffer {
    return this.#onGpu('buffer').buffer;
  }

  encode(encoder: GPUCommandEncoder, count = 1): number {
    const { backend, refresh } = this.#onGpu('encode');
    if (this.#run.stepper.control)
      throw new Error(
        'adaptive steps are chosen from values that are read back, so encode() cannot record them; use step(), or a fixed mesh',
      );
    const steps = this.#stepsToTake(count);
    if (steps === 0) return 0;
    backend.batches.encode(encoder, () => {
      for (let step = 0; step < steps; step++) this.#run.stepper.step();
      refresh();
    });
    return steps;
  }

  async step(count = 1): Promise<number> {
    const [steps, first] = [this.#stepsToTake(count), this.stepsTaken];
    try {
      await (this.#stepping = this.#run.advance(steps, () => this.#requireAlive()));
    } catch (error) {
      // Destroying the solver fails its read-backs, and that is not the device's fault.
      this.#requireAlive();
      throw error;
    } finally {
      this.#stepping = undefined;
    }
    this.#embedding?.refresh();
    this.#embedding?.backend.batches.flush();
    return this.stepsTaken - first;
  }

  async read(unknown = this.unknowns[0]): Promise<FieldValues> {
    if (!this.unknowns.includes(unknown))
      throw new RangeError(`there is no unknown ${unknown}; the equations have ${this.unknowns.join(', ')}`);
    while (this.#stepping) await this.#stepping;
    this.#requireAlive();
    return (await this.#run.read())[this.unknowns.indexOf(unknown)];
  }

  destroy(): void {
    if (!this.#isDestroyed) this.#run.destroy();
    this.#isDestroyed = true;
  }

  #requireAlive(): void {
    if (this.#isDestroyed) throw new Error('this solver has been destroyed; create another');
  }

  #stepsToTake(count: number): number {
    this.#requireAlive();
    if (this.#stepping) throw new Error('this solver is still stepping; await step() first');
    if (!(count >= 0 && Math.floor(count) === count)) {
      throw new RangeError(`the number of steps must be a whole number from 0 on, but is ${count}`);
    }
    return Math.min(count, this.#run.stepper.stepsLeft);
  }

  #onGpu(member: string): Embedding {
    if (this.#embedding) return this.#embedding;
    throw new Error(
      `solver.${member} needs the GPU, but this solver is on the CPU; pass { device }, or use step() and read()`,
    );
  }
}

export async function createSolverOn(
  platform: Platform,
  problem: unknown,
  options: SolverOptions = {},
): Promise<Solver> {
  const run = await Run.open(buildModel(problem), options, platform);
  try {
    return new SteppedSolver(run, await embed(run));
  } catch (error) {
    run.destroy();
    throw error;
  }
}
