import type { Backend, Field, Operation, Register } from '../backend.js';
import type { NodeData } from '../equation/expression.js';
import type { Model } from '../problem/model.js';
import type { Convolution } from '../time/convolution.js';
import { planHistory } from '../time/history.js';
import type { Clock } from './clock.js';
import type { State } from './state.js';

/** Counts of Krylov iterations: in the step under way, in the step that took the most, and in all. */
export type Tally = Readonly<Record<'current' | 'most' | 'total', Register>>;

/** What the unknowns of one run share. */
export class Workspace {
  readonly states: State[] = [];
  /** Fields that never change after the set-up. */
  readonly constantFields = new Set<Field>();
  /** Beside the histories, all that one step changes and the next one reads. */
  readonly carriedFields: Field[] = [];
  historyFields = 0;
  /** It exists once a scheme has asked for `countIterations`. */
  tally?: Tally;
  private readonly namedFields = new Map<string, Field>();

  constructor(
    readonly model: Model,
    readonly backend: Backend,
  ) {}

  /** A field that all who ask by this name share. */
  scratch(name: string, values?: Float64Array): Field {
    const field = this.namedFields.get(name) ?? this.backend.field(name, values);
    this.namedFields.set(name, field);
    return field;
  }

  carried(label: string, values?: Float64Array): Field {
    const field = this.backend.field(label, values);
    this.carriedFields.push(field);
    return field;
  }

  data({ name, values }: NodeData): Field {
    const field = this.scratch(`parameter ${name}`, values);
    this.constantFields.add(field);
    return field;
  }

  /** From the second step on, takes `newest` into a history and sets `sum` for the clock's step. */
  history(convolution: Convolution, clock: Clock, newest: Field, sum: Field): Operation {
    const { backend, model } = this;
    const plan = planHistory(
      convolution,
      model.method.history === 'full' ? undefined : backend.historyTolerance,
    );
    const remember = backend.history(plan.slots, newest, sum);
    this.historyFields += plan.slots;
    return () => {
      if (clock.step > 0) remember(plan.recall(clock.step));
    };
  }

  countIterations(): Tally {
    const { backend } = this;
    return (this.tally ??= {
      current: backend.register(),
      most: backend.register(),
      total: backend.register(),
    });
  }
}
