import type { Backend, FieldValues } from '../src/backend.js';
import { ProblemError, rounded, SolveError } from '../src/errors.js';
import { buildModel, type Model } from '../src/problem/model.js';
import { checkShape, type Problem } from '../src/problem/schema.js';
import { checkSignsAtEnd } from '../src/problem/signs.js';
import type { Dab } from '../src/schemes/brush.js';
import { canContinue, withNewSides, type Past } from '../src/schemes/continuation.js';
import { Stepper } from '../src/schemes/stepper.js';
import { axesOf, coordinates } from '../src/space/grid.js';
import { checkSettled, mayEndUnstable } from '../src/stability/settled.js';
import { levelAt } from '../src/time/mesh.js';
import { loadHoldings, openCheckpoint, saveCheckpoint } from './checkpoint.js';
import { describeFault } from './faults.js';
import { GpuBackend } from './gpu/backend.js';
import type { Platform } from './platform.js';
import { checkValues, setUp, vacate, type Checked, type Venue } from './setup.js';
import type { Progress, RunInfo, SolverOptions } from './types.js';

/** Steps are issued in rounds of about this long, between which the event loop and the progress report get a turn. */
const ROUND_MILLISECONDS = 100;
/** Looking for a fault is a read-back, so a long run does it this seldom. */
const FAULT_CHECK_MILLISECONDS = 2000;

/** Stepping stops after `count` steps, at the first level that is not before `until`, or at the end. */
export interface Leg {
  readonly count: number;
  readonly until?: number;
  readonly afterRound?: () => void | Promise<void>;
}

/** A problem on a backend: the time loop, and the checks that keep a failed run from passing for an answer. */
export class Run {
  stepper: Stepper;
  private givenSizes: number[];
  private checkedSteps = 0;
  private wasAddedTo = false;
  /** The time up to which the backend is known to have come. */
  private reached: number;

  private constructor(
    public problem: Problem,
    private readonly venue: Venue,
    checked: Checked,
    past?: Past,
  ) {
    this.stepper = this.watched(() => new Stepper(checked.model, this.backend, checked.initial, past));
    this.givenSizes = checked.givenSizes;
    this.reached = this.stepper.time;
  }

  /** `vet` may refuse the model before anything is spent on it. */
  static async open(
    input: unknown,
    options: SolverOptions,
    platform: Platform,
    vet?: (model: Model) => void,
  ): Promise<Run> {
    const problem = checkShape(input);
    const model = buildModel(problem);
    vet?.(model);
    const saved = options.resume === undefined ? undefined : openCheckpoint(options.resume, problem);
    const [venue, checked] = await setUp(model, options, platform);
    try {
      const run = new Run(problem, venue, checked, saved);
      if (saved) run.watched(() => loadHoldings(saved, run.stepper));
      await venue.backend.settle();
      return run;
    } catch (error) {
      vacate(venue);
      throw error;
    }
  }

  get backend(): Backend {
    return this.venue.backend;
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
    const { lease } = this.venue;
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

  /** The last steps may still be under way when it resolves. */
  async advance({ count, until = Infinity, afterRound }: Leg): Promise<void> {
    const { stepper } = this;
    const { control, iterates, model } = stepper;
    const last = Math.min(stepper.stepsTaken + count, control ? Infinity : levelAt(model.mesh, until));
    const isOver = (): boolean =>
      stepper.stepsTaken >= last || stepper.stepsLeft === 0 || (!!control && stepper.time >= until);
    await this.timed(async () => {
      for (let round = 1, checked = performance.now(); !isOver();) {
        const started = performance.now();
        for (let left = round; left > 0 && !isOver(); left--) {
          if (control) await stepper.stepWith(control, () => this.finish());
          else stepper.step();
        }
        await this.waitFor(this.backend.settle());
        const now = performance.now();
        round = now - started < ROUND_MILLISECONDS ? 2 * round : Math.ceil(round / 2);
        // A backend learns from a check how many rounds its loops need, so the first checks come sooner.
        const isDue = iterates && (isOver() || stepper.stepsTaken >= 2 * this.checkedSteps);
        if (isDue || !this.venue.lease || now - checked > FAULT_CHECK_MILLISECONDS) {
          await this.finish();
          checked = performance.now();
        }
        await afterRound?.();
      }
    });
  }

  /** The fields of some unknowns, all by default, or their changes in the last step. */
  read(what: 'u' | 'increment' = 'u', only?: number): Promise<FieldValues[]> {
    return this.timed(async () => {
      const { model, unknowns, stepsLeft } = this.stepper;
      const isEnd = what === 'u' && stepsLeft === 0;
      const readAll = (name: typeof what): Promise<FieldValues[]> =>
        Promise.all(unknowns.map((own) => this.backend.read(own[name])));
      const [fields, increments] = await Promise.all([
        only === undefined || isEnd ? readAll(what) : Promise.all([this.backend.read(unknowns[only][what])]),
        isEnd && mayEndUnstable(model) && readAll('increment'),
        this.finish(),
      ]);
      if (increments) checkSettled(model, { fields, increments, givenSizes: this.givenSizes });
      if (isEnd) checkSignsAtEnd(model, fields);
      return only !== undefined && isEnd ? [fields[only]] : fields;
    });
  }

  /** Throws if the run has failed. */
  check(): Promise<void> {
    return this.timed(() => this.finish());
  }

  async checkpoint(): Promise<Uint8Array> {
    await this.check();
    return this.timed(() => saveCheckpoint(this.stepper, this.problem));
  }

  /** Goes on with a changed problem if its history allows that and `restarts` is not set. Returns whether it started again. */
  change(input: unknown, restarts: boolean): boolean {
    const problem = checkShape(input);
    const [from, model] = [this.stepper.model, buildModel(problem)];
    if (JSON.stringify(model.grid) !== JSON.stringify(from.grid))
      throw new ProblemError('parameters', 'a solver keeps its domain and its grid for life; create another');
    for (const { name, values } of model.linked)
      values.set(from.linked.find((data) => data.name === name)?.values ?? []);
    const { initial, givenSizes } = checkValues(model);

    const { fields, stores } = this.stepper.holdings;
    const mustRestart = restarts || !canContinue(from, model);
    // A run that has not begun starts anew in any case, so that its initial data follows the change.
    const goesOn = !mustRestart && (this.stepper.stepsTaken > 0 || this.wasAddedTo);
    const past = goesOn
      ? { fields, stores, position: withNewSides(this.stepper.position, from, model) }
      : undefined;
    this.stepper = this.watched(() => {
      this.backend.clear(past && [...fields.values(), ...stores.values()]);
      return new Stepper(model, this.backend, initial, past);
    });
    this.problem = problem;
    if (goesOn) return false;
    [this.givenSizes, this.checkedSteps, this.reached, this.wasAddedTo] = [
      givenSizes,
      0,
      model.mesh.start,
      false,
    ];
    return mustRestart;
  }

  add(unknown: number, dab: Dab): void {
    this.watched(() => this.stepper.add(unknown, dab));
    // The size of what is added is not worth forming for a check that only looks for growth beyond it.
    this.givenSizes[unknown] = Infinity;
    this.wasAddedTo = true;
  }

  destroy(): void {
    vacate(this.venue);
  }

  /** Runs synchronous work so that the device's complaints about it are not lost. */
  watched<Value>(work: () => Value): Value {
    return this.backend instanceof GpuBackend ? this.backend.guard.watch(work) : work();
  }

  /** Makes a failure tell how far the run had come. */
  private async timed<Value>(work: () => Promise<Value>): Promise<Value> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof SolveError && error.t === undefined) {
        error.t = this.reached;
        if (!error.message.includes('t = '))
          error.message = `after t = ${rounded(this.reached)}, ${error.message}`;
      }
      throw error;
    }
  }

  private waitFor<Value>(done: Promise<Value>): Promise<Value> {
    return this.venue.lease?.isSoftware ? this.venue.platform.idleUntil(done) : done;
  }

  private async finish(): Promise<void> {
    const { stepsTaken, time, model } = this.stepper;
    this.checkedSteps = stepsTaken;
    const fault = await this.waitFor(this.backend.finish());
    if (fault) throw describeFault(fault, model, this.venue.lease !== undefined);
    this.reached = time;
  }
}
