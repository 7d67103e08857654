import type { Backend, Field, Operation } from '../backend.js';
import type { Model } from '../problem/model.js';
import { axesOf } from '../space/grid.js';
import { discretise } from '../time/formulas.js';
import { planHistory } from '../time/history.js';
import { Clock } from './clock.js';
import { explicitStep } from './explicit.js';
import { implicitStep } from './implicit.js';

import { State } from './state.js';
import { sweepStep } from './sweeps.js';

function chooseScheme({ method, grid }: Model): (state: State) => Operation {
  if (method.step === 'explicit') return explicitStep;
  return method.step === 'adi' || axesOf(grid).length === 1 ? sweepStep : implicitStep;
}

/** A model's time stepping, prepared on a backend. Making one allocates all that its steps will need. */
export class Stepper {
  readonly u: Field;
  /** The change of u in the last step. */
  readonly increment: Field;
  readonly historyFields: number;
  stepsTaken = 0;
  private readonly takeStep: (step: number) => void;

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    initial: Float64Array,
  ) {
    const { method, equation, mesh } = model;

    const derivative = discretise(method.time, equation.derivatives, mesh);
    const plan = planHistory(derivative, method.history === 'full' ? undefined : backend.historyTolerance);
    const clock = new Clock(derivative, method.step === 'explicit' ? 0 : derivative.fraction);
    const state = new State(model, backend, clock, initial);
    const remember = backend.history(plan.slots, state.increment, state.memory);
    const scheme = chooseScheme(model)(state);

    this.u = state.u;
    this.increment = state.increment;
    this.historyFields = plan.slots;
    this.takeStep = (step) => {
      clock.set(step);
      if (step > 0) remember(plan.recall(step));
      scheme();
    };
  }

  get stepsLeft(): number {
    return this.model.mesh.steps - this.stepsTaken;
  }

  get time(): number {
    return this.model.mesh.time(this.stepsTaken);
  }

  /** Issues the operations of the next step. */
  step(): void {
    this.takeStep(this.stepsTaken);
    this.stepsTaken++;
  }
}
