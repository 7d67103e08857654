import type { Backend, FieldValues } from '../src/backend.js';
import { CpuBackend } from '../src/cpu/backend.js';
import { SolveError } from '../src/errors.js';

import type { Model } from '../src/problem/model.js';
import { checkSignsAtEnd, checkSignsAtStart } from '../src/problem/signs.js';
import { initialValues, jumpSizes } from '../src/problem/values.js';

import type { StepControl } from '../src/schemes/adaptive.js';
import { Stepper } from '../src/schemes/stepper.js';
import { axesOf, coordinates } from '../src/space/grid.js';
import { maxNorm } from '../src/space/norms.js';
import { checkStabilityAtStart } from '../src/stability/bounds.js';
import { checkSettled, mayEndUnstable } from '../src/stability/settled.js';
import { describeFault } from './faults.js';
import { GpuBackend } from './gpu/backend.js';
import { borrowDevice, openDevice, type DeviceLease } from './gpu/device.js';
import type { Platform } from './platform.js';
import type { Progress, RunInfo, SolverOptions } from './types.js';

/** Steps are issued in rounds of about this long, between which the event loop and the progress report get a turn. */
const ROUND_MILLISECONDS = 100;
/** Looking for a fault is a read-back, so a long run does it this seldom. */
const FAULT_CHECK_MILLISECONDS = 2000;

async function leaseDevice(
  { backend = 'auto', device }: SolverOptions,
  platform: Platform,
): Promise<DeviceLease | undefined> {
  if (!['auto', 'gpu', 'cpu'].includes(backend)) {
    throw new TypeError(`options.backend must be auto, gpu or cpu, but is ${backend}`);
  }
  if (device && backend === 'cpu')
    throw new TypeError('options.device is given, but options.backend is cpu; drop one');
  if (device) return borrowDevice(device);
  if (backend === 'cpu') return undefined;
  if (backend === 'gpu') return openDevice(platform, 'any');
  return openDevice(platform, 'hardware').catch((error: unknown) => {
    if (error instanceof SolveError) return undefined;
    throw error;
  });
}

/** A model on a backend: the time loop, and the checks that keep a failed run from passing for an answer. */
export class Run {
  private checkedSteps = 0;

  private constructor(
    readonly stepper: Stepper,
    private readonly lease: DeviceLease | undefined,
    private readonly platform: Platform,
    private readonly givenSizes: readonly number[],
  ) {}

  static async open(model: Model, options: SolverOptions, platform: Platform): Promise<Run> {
    // Faults of the problem come first, so that they read the same with any adapter or none.
    const initial = initialValues(model);
    checkSignsAtStart(model, initial);
    checkStabilityAtStart(model, initial);
    const givenSizes = jumpSizes(model).map((size, index) => size + maxNorm(initial[index]));
    const lease = await leaseDevice(options, platform);
    const runOf = (stepper: Stepper): Run => new Run(stepper, lease, platform, givenSizes);
    if (!lease) return runOf(new Stepper(model, new CpuBackend(model.grid, platform.memoryLimit), initial));
    const backend = lease.isSoftware
      ? new GpuBackend(model.grid, lease.device, 'software', platform.memoryLimit)
      : new GpuBackend(model.grid, lease.device, 'hardware');
    try {
      const stepper = backend.guard.watch(() => new Stepper(model, backend, initial));
      await backend.guard.wait();
      return runOf(stepper);
    } catch (error) {
      backend.destroy();
      lease.release();
      throw error;
    }
  }

  get backend(): Backend {
    return this.stepper.backend;
  }

  get progress(): Progress {
    const { stepsTaken, model, time } = this.stepper;
    const { steps, start, end } = model.mesh;
    return {
      stepsTaken,
      steps,
      t: time,
      done: model.rule ? (time - start) / (end - start) : stepsTaken / steps,
    };
  }

  describe(): RunInfo {
    const { model, time, historyFields } = this.stepper;
    const { lease } = this;
    return {
      backend: lease ? 'gpu' : 'cpu',
      adapter: lease ? lease.adapterName + (lease.isSoftware ? ' (software)' : '') : null,
      unknowns: model.unknowns.map(({ name }) => name),
      x: coordinates(model.grid.x),
      y: axesOf(model.grid).includes('y') ? coordinates(model.grid.y) : undefined,
      steps: model.mesh.steps,
      t: time,
      historyFields,
      bytes: this.backend.bytes,
    };
  }

  /** Takes `count` steps, or those that are left. The last ones may still be under way when it resolves. */
  async advance(count: number, afterRound?: () => void): Promise<void> {
    const { control, stepsLeft } = this.stepper;
    if (control) await this.advanceAdaptively(control, count, afterRound);
    else await this.advanceOnMesh(Math.min(count, stepsLeft), afterRound);
  }

  private async advanceAdaptively(
    control: StepControl,
    count: number,
    afterRound?: () => void,
  ): Promise<void> {
    const { stepper } = this;
    let reported = performance.now();
    for (let left = count; left > 0 && stepper.stepsLeft > 0; left--) {
      await stepper.stepWith(control, () => this.finish());
      if (performance.now() - reported < ROUND_MILLISECONDS) continue;
      await this.backend.settle();
      afterRound?.();
      reported = performance.now();
    }
    await this.finish();
    afterRound?.();
  }

  private async advanceOnMesh(count: number, afterRound?: () => void): Promise<void> {
    const { iterates } = this.stepper;
    let checked = performance.now();
    for (let left = count, round = 1; left > 0;) {
      const started = performance.now();
      for (const rest = Math.max(0, left - round); left > rest; left--) this.stepper.step();
      await this.waitFor(this.backend.settle());
      const now = performance.now();
      round = now - started < ROUND_MILLISECONDS ? 2 * round : Math.ceil(round / 2);
      // A backend learns from a check how many rounds its loops need, so the first checks come sooner.
      const isDue = iterates && (left === 0 || this.stepper.stepsTaken >= 2 * this.checkedSteps);
      if (isDue || now - checked > FAULT_CHECK_MILLISECONDS) {
        await this.finish();
        checked = performance.now();
      }
      afterRound?.();
    }
  }

  /** The field of each unknown. */
  async read(): Promise<FieldValues[]> {
    const { model, unknowns, stepsLeft } = this.stepper;
    const mayBeUnstable = stepsLeft === 0 && mayEndUnstable(model);
    const [fields, increments] = await Promise.all([
      Promise.all(unknowns.map(({ u }) => this.backend.read(u))),
      mayBeUnstable && Promise.all(unknowns.map(({ increment }) => this.backend.read(increment))),
      this.finish(),
    ]);
    if (increments) checkSettled(model, { fields, increments, givenSizes: this.givenSizes });
    if (stepsLeft === 0) checkSignsAtEnd(model, fields);
    return fields;
  }

  destroy(): void {
    this.backend.destroy();
    this.lease?.release();
  }

  private waitFor<Value>(done: Promise<Value>): Promise<Value> {
    return this.lease?.isSoftware ? this.platform.idleUntil(done) : done;
  }

  private async finish(): Promise<void> {
    this.checkedSteps = this.stepper.stepsTaken;
    const fault = await this.waitFor(this.backend.finish());
    if (fault) throw describeFault(fault, this.stepper.model, this.lease !== undefined);
  }
}
