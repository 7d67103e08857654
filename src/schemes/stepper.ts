import { sequence, type Backend, type Operation } from '../backend.js';
import { apply, sum, ZERO } from '../equation/tree.js';
import type { Model } from '../problem/model.js';
import { StepControl } from './adaptive.js';
import { leftMemory, together } from './memory.js';
import { givenStep, prepareJumps } from './prescribed.js';
import { State } from './state.js';
import { isLod, solvedStep } from './steps.js';
import { Workspace } from './workspace.js';

/** Closes the step's count of iterations, if there is one. */
function bookIterations({ tally, backend }: Workspace): Operation {
  if (!tally) return sequence();
  const { current, most, total } = tally;
  return backend.calculate([
    [most, apply('max', most, current)],
    [total, sum(total, current)],
    [current, ZERO],
  ]);
}

/** Runs some operations with the coefficients of the very start. */
function atTheStart({ states, model }: Workspace, operations: Operation[]): Operation {
  if (operations.length === 0) return sequence();
  const guesses = model.method.reaction === 'implicit' ? states.map((state) => state.startBlend()) : [];
  const run = sequence(...guesses, ...states.map(({ coefficients }) => coefficients.refresh), ...operations);
  return () => {
    for (const { clock } of states) clock.time = model.mesh.start;
    run();
    for (const { clock } of states) clock.set(0);
  };
}

/** All that a step does, but for the jumps before it. */
function prepareStep(workspace: Workspace): (step: number) => void {
  const { states, model } = workspace;
  const rl = states.flatMap((state) => state.rl.map((memory) => memory.prepare()));
  const left = isLod(model) ? [] : states.map((state) => leftMemory(state, state.increment, state.memory));
  const { before, after } = together([...left, ...rl]);
  const begin = atTheStart(
    workspace,
    rl.flatMap(({ atStart }) => atStart ?? []),
  );
  const solved = sequence(solvedStep(workspace), bookIterations(workspace));
  const given = model.givenLevels > 0 ? givenStep(workspace) : solved;
  return (step) => {
    for (const { clock } of states) clock.set(step);
    if (step === 0) begin();
    before();
    (step < model.givenLevels ? given : solved)();
    after();
  };
}

/** A model's time stepping, prepared on a backend. Making one allocates all that its steps will need. */
export class Stepper {
  readonly unknowns: readonly Pick<State, 'u' | 'increment'>[];
  /** It chooses the steps of an adaptive mesh. */
  readonly control: StepControl | undefined;
  stepsTaken = 0;
  private readonly workspace: Workspace;
  private readonly jump: (level: number) => void;
  private readonly takeStep: (step: number) => void;

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    initial: readonly Float64Array[],
  ) {
    this.workspace = new Workspace(model, backend);
    this.unknowns = model.unknowns.map(
      (unknown, index) => new State(this.workspace, unknown, initial[index]),
    );
    this.jump = prepareJumps(this.workspace);
    this.takeStep = prepareStep(this.workspace);
    this.control = StepControl.of(this.workspace, this.takeStep);
  }

  get historyFields(): number {
    return this.workspace.historyFields;
  }

  get stepsLeft(): number {
    return this.model.mesh.steps - this.stepsTaken;
  }

  get time(): number {
    return this.model.mesh.time(this.stepsTaken);
  }

  /** Whether a step has loops, so that it is complete only when the backend has finished. */
  get iterates(): boolean {
    return this.workspace.tally !== undefined;
  }

  /** Issues the operations of the next step of a fixed mesh. */
  step(): void {
    this.jump(this.stepsTaken);
    this.takeStep(this.stepsTaken++);
  }

  /** Takes the next step of an adaptive mesh. `finish` completes the backend's work, and throws its fault. */
  async stepWith(control: StepControl, finish: () => Promise<void>): Promise<void> {
    this.jump(this.stepsTaken);
    await control.take(this.stepsTaken, finish);
    this.stepsTaken++;
  }

  /** The Krylov iterations per step so far, if the steps take any. */
  async iterations(): Promise<{ mean: number; max: number } | undefined> {
    const { tally } = this.workspace;
    if (!tally) return undefined;
    const [total, max] = await this.backend.readRegisters([tally.total, tally.most]);
    return { mean: total / Math.max(1, this.stepsTaken + (this.control?.rejected ?? 0)), max };
  }
}
