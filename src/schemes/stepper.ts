import { sequence, type Backend, type Field, type Operation } from '../backend.js';
import { apply, sum, ZERO } from '../equation/tree.js';
import { DiscreteOperator } from '../operators/operator.js';
import type { Model, Unknown } from '../problem/model.js';
import { directSolver } from '../solvers/direct.js';
import { discretise } from '../time/formulas.js';
import { planHistory } from '../time/history.js';
import { adiStep } from './adi.js';
import { Clock } from './clock.js';
import { directStep } from './direct.js';
import { explicitStep } from './explicit.js';
import { iteratedStep } from './iterated.js';
import { State } from './state.js';
import { sweepStep } from './sweeps.js';
import { Workspace } from './workspace.js';

/** Chooses the step for one unknown from the method and the terms. */
function stepFor(operator: DiscreteOperator, { method }: Model): Operation {
  if (method.step === 'explicit') return explicitStep(operator);
  const { plainRates, axes } = operator;
  if (plainRates && (method.step === 'adi' || axes.length === 1))
    return sweepStep(operator.state, plainRates);
  if (method.step === 'adi' && axes.length > 1) return adiStep(operator);
  const solver = directSolver(operator);
  return solver ? directStep(operator, solver) : iteratedStep([operator]);
}

function stepForAll({ states, model }: Workspace): Operation {
  const operators = states.map((state) => DiscreteOperator.of(state));
  if (model.method.reaction === 'implicit') return iteratedStep(operators);
  // The unknowns are coupled only through estimates, so once those are formed, each takes its step alone.
  return sequence(
    ...states.map(({ coefficients }) => coefficients.refresh),
    ...operators.map((operator) => stepFor(operator, model)),
  );
}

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

/** A model's time stepping, prepared on a backend. Making one allocates all that its steps will need. */
export class Stepper {
  /** For each unknown: its field, and the change of that in the last step. */
  readonly unknowns: readonly { readonly u: Field; readonly increment: Field }[];
  historyFields = 0;
  stepsTaken = 0;
  private readonly workspace: Workspace;
  private readonly takeStep: Operation;

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    initial: readonly Float64Array[],
  ) {
    this.workspace = new Workspace(model, backend);
    const beginnings = model.unknowns.map((unknown, index) => this.addUnknown(unknown, initial[index]));
    this.unknowns = this.workspace.states;
    this.takeStep = sequence(...beginnings, stepForAll(this.workspace), bookIterations(this.workspace));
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

  /** Issues the operations of the next step. */
  step(): void {
    this.takeStep();
    this.stepsTaken++;
  }

  /** The Krylov iterations per step so far, if the steps take any. */
  async iterations(): Promise<{ mean: number; max: number } | undefined> {
    const { tally } = this.workspace;
    if (!tally) return undefined;
    const [total, max] = await this.backend.readRegisters([tally.total, tally.most]);
    return { mean: total / Math.max(1, this.stepsTaken), max };
  }

  /** Makes an unknown's state, and gives the operation that sets its clock and its memory for a step. */
  private addUnknown(unknown: Unknown, initial: Float64Array): Operation {
    const { backend, model } = this;
    const { method, mesh } = model;
    const derivative = discretise(method.time, unknown.derivatives, mesh);
    const plan = planHistory(derivative, method.history === 'full' ? undefined : backend.historyTolerance);
    const clock = new Clock(derivative, method.step === 'explicit' ? 0 : derivative.fraction);
    const { increment, memory } = new State(this.workspace, unknown, clock, initial);
    const remember = backend.history(plan.slots, increment, memory);
    this.historyFields += plan.slots;
    return () => {
      clock.set(this.stepsTaken);
      if (this.stepsTaken > 0) remember(plan.recall(this.stepsTaken));
    };
  }
}
