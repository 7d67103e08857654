import type { Backend, Field, HistoryStore, InitialValues, Operation, Register } from '../backend.js';
import type { NodeData } from '../equation/expression.js';
import type { Model } from '../problem/model.js';
import type { Convolution } from '../time/convolution.js';
import { planHistory, type HistoryPlan } from '../time/history.js';
import type { Past } from './continuation.js';
import type { State } from './state.js';

/** Counts of Krylov iterations: in the step under way, in the step that took the most, and in all. */
export type Tally = Readonly<Record<'current' | 'most' | 'total', Register>>;

function newKey(taken: ReadonlyMap<string, unknown>, name: string): string {
  let key = name;
  for (let count = 2; taken.has(key); count++) key = `${name} ${count}`;
  return key;
}

/** What the unknowns of one run share. */
export class Workspace {
  readonly states: State[] = [];
  /** Fields that never change after the set-up. */
  readonly constantFields = new Set<Field>();
  /** Beside the histories, all that one step changes and the next one reads. */
  readonly fields = new Map<string, Field>();
  readonly stores = new Map<string, HistoryStore>();
  readonly plans = new Map<string, HistoryPlan>();
  /** These read the caller's buffers. */
  readonly links: Operation[] = [];
  /** It exists once a scheme has asked for `countIterations`. */
  tally?: Tally;
  private readonly namedFields = new Map<string, Field>();

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    readonly past?: Past,
  ) {}

  /** A field that all who ask by this name share. */
  scratch(name: string, values?: Float64Array): Field {
    const field = this.namedFields.get(name) ?? this.backend.field(name, values);
    this.namedFields.set(name, field);
    return field;
  }

  /** One of `fields`. It is that of the past, if that has one. */
  carried({ index }: State, label: string, values?: InitialValues): Field {
    const key = newKey(this.fields, `${index} ${label}`);
    const field = this.past?.fields?.get(key) ?? this.backend.field(label, values);
    this.fields.set(key, field);
    return field;
  }

  data({ name, values, source }: NodeData): Field {
    const key = `data ${name}`;
    const isNew = !this.namedFields.has(key);
    const field = this.scratch(key, values);
    if (!source) this.constantFields.add(field);
    else if (isNew) this.links.push(this.backend.link(source, field));
    return field;
  }

  /** From the second step on, takes `newest` into a history and sets `sum` for the clock's step. */
  history({ index, clock }: State, convolution: Convolution, newest: Field, sum: Field): Operation {
    const { backend, model, past } = this;
    const key = newKey(this.stores, `${index} history`);
    const plan = planHistory(
      convolution,
      model.method.history === 'full' ? undefined : backend.precision.historyTolerance,
      past?.position.plans[key],
    );
    const store = past?.stores?.get(key) ?? backend.store(plan.slots);
    const remember = backend.history(store, newest, sum);
    this.stores.set(key, store);
    this.plans.set(key, plan);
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
