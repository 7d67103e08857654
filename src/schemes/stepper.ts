import { sequence, type Backend, type InitialValues, type Operation } from '../backend.js';
import { variablesOf } from '../equation/expression.js';
import { apply, sum, ZERO } from '../equation/tree.js';
import type { Model } from '../problem/model.js';
import { restore, stateOf } from '../time/mesh.js';
import { StepControl } from './adaptive.js';
import { prepareBrush, type Dab } from './brush.js';
import type { Holdings, Past, Position } from './continuation.js';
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
    for (const link of workspace.links) link();
    for (const { clock } of states) clock.set(step);
    if (step === 0) begin();
    before();
    (step < model.givenLevels ? given : solved)();
    after();
  };
}

/** Initial data from a caller's buffer is read on the device, since the host knows it only as it once was. */
function startFromLinks({ states, links, model }: Workspace): void {
  for (const state of states) {
    const { value } = state.unknown.initial;
    if (model.linked.length === 0 || !variablesOf(value).has('data')) continue;
    const start = state.assignInside('initial data', [state.u, state.known(value, () => model.mesh.start)]);
    sequence(...links, start, state.wrap(state.u))();
  }
}

/** A model's time stepping, prepared on a backend. Making one allocates all that its steps will need. */
export class Stepper {
  readonly unknowns: readonly Pick<State, 'u' | 'increment'>[];
  /** It chooses the steps of an adaptive mesh. */
  readonly control: StepControl | undefined;
  stepsTaken: number;
  private readonly workspace: Workspace;
  private readonly brushes = new Map<number, (dab: Dab) => void>();
  /** The steps that were tried before the count of iterations began. */
  private readonly uncounted: number;
  private readonly jump: (level: number) => void;
  private readonly takeStep: (step: number) => void;

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    initial: readonly InitialValues[],
    past?: Past,
  ) {
    if (past) restore(model.mesh, past.position.mesh);
    this.stepsTaken = past?.position.stepsTaken ?? 0;
    this.workspace = new Workspace(model, backend, past);
    this.unknowns = model.unknowns.map(
      (unknown, index) => new State(this.workspace, unknown, initial[index]),
    );
    this.jump = prepareJumps(this.workspace);
    this.takeStep = prepareStep(this.workspace);
    this.control = StepControl.of(this.workspace, this.takeStep);
    this.uncounted = this.attempts;
    if (!past) startFromLinks(this.workspace);
    for (const state of this.workspace.states) state.adoptPast();
  }

  get historyFields(): number {
    return [...this.workspace.stores.values()].reduce((total, { slots }) => total + slots, 0);
  }

  get holdings(): Holdings {
    return this.workspace;
  }

  get position(): Position {
    const { states, plans } = this.workspace;
    return {
      stepsTaken: this.stepsTaken,
      mesh: stateOf(this.model.mesh),
      sidesMove: states.map(({ boundaryMoves }) => boundaryMoves),
      plans: Object.fromEntries([...plans].map(([key, { state }]) => [key, state])),
      control: this.control && { ...this.control.state },
    };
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

  /** Adds to an unknown at once, as a jump would. */
  add(unknown: number, dab: Dab): void {
    const { jumps } = this.model.mesh;
    const brush = this.brushes.get(unknown) ?? prepareBrush(this.workspace.states[unknown]);
    this.brushes.set(unknown, brush);
    brush(dab);
    if (!jumps.has(this.stepsTaken)) jumps.set(this.stepsTaken, this.time);
  }

  /** The Krylov iterations per step so far, if the steps take any. */
  async iterations(): Promise<{ mean: number; max: number } | undefined> {
    const { tally } = this.workspace;
    if (!tally) return undefined;
    const [total, max] = await this.backend.readRegisters([tally.total, tally.most]);
    return { mean: total / Math.max(1, this.attempts - this.uncounted), max };
  }

  private get attempts(): number {
    return this.stepsTaken + (this.control?.state.rejected ?? 0);
  }
}
