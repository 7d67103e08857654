import type {
  Backend,
  Field,
  FieldExpression,
  HistoryStore,
  InitialValues,
  Operation,
  Register,
} from '../backend.js';
import type { Expression, NodeData } from '../equation/expression.js';
import type { Model } from '../problem/model.js';
import type { Convolution } from '../time/convolution.js';
import { planHistory, type HistoryPlan } from '../time/history.js';
import type { Past } from './continuation.js';
import type { State } from './state.js';
import { fieldName, historyName, type PersistentField } from './persistent.js';
import { Switching } from './switching.js';
import { valueOf } from '../equation/leaves.js';
import type { Choice } from '../problem/choices.js';
import { boxOf, likelyRanges, type Survey } from '../problem/survey.js';
import { amplifiesRounding } from '../stability/growth.js';
import { magnitude, type Box } from '../equation/intervals.js';
import { hasExtremePart, unitFor } from '../equation/range.js';
import { apply, constant, times } from '../equation/tree.js';

/** Counts of Krylov iterations: in the step under way, in the step that took the most, and in all. */
export type Tally = Readonly<Record<'current' | 'most' | 'total', Register>>;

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
  /** What a step forms before it solves, and needs still if it is solved anew in another way. */
  readonly handed = new Map<string, Field>();
  readonly switching: Switching;
  /** Which unknowns the reaction and the coefficients see. */
  readonly reaction: Exclude<Choice<'reaction'>, 'auto'>;
  readonly amplifiesRounding: boolean;
  /** The values that the variables are likely to take. A second state of the unknowns follows the first. */
  readonly box: Box;
  /** It exists once a scheme has asked for `countIterations`. */
  tally?: Tally;
  private readonly namedFields = new Map<string, Field>();

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    readonly surveys: readonly Survey[],
    readonly past?: Past,
  ) {
    const { reaction } = model.method;
    this.reaction = reaction !== 'auto' ? reaction : past?.position.isImplicit ? 'implicit' : 'extrapolated';
    this.amplifiesRounding = amplifiesRounding(model, surveys, backend.precision);
    const ranges = likelyRanges(model, surveys);
    this.box = boxOf(model, [...ranges, ...ranges]);
    this.switching = new Switching(model);
  }

  /** A field that all who ask by this name share. */
  scratch(name: string, values?: InitialValues): Field {
    const field = this.namedFields.get(name) ?? this.backend.field(name, values);
    this.namedFields.set(name, field);
    return field;
  }

  /** One of `fields`. It is that of the past, if that has one. */
  carried({ index }: State, kind: PersistentField, values?: InitialValues): Field {
    const key = fieldName(index, kind, this.fields);
    const field = this.past?.fields?.get(key) ?? this.backend.field(kind, values);
    this.fields.set(key, field);
    return field;
  }

  /** One of `handed`. */
  handedOver({ index }: State, label: string): Field {
    const key = `${index} ${label} ${this.handed.size}`;
    const field = this.past?.handed?.get(key) ?? this.backend.field(label);
    this.handed.set(key, field);
    return field;
  }

  /** Node data, as `read` takes it from its field. */
  data(data: NodeData, read: (field: Field) => FieldExpression = valueOf): FieldExpression {
    const { name, values, source } = data;
    const key = `data ${name}`;
    const isNew = !this.namedFields.has(key);
    const unit = source ? 1 : unitFor(magnitude(data.range));
    const field = this.scratch(key, () => (unit === 1 ? values : values.map((value) => value / unit)));
    if (!source) this.constantFields.add(field);
    else if (isNew) this.links.push(this.backend.link(source, field));
    return times(constant(unit), read(field));
  }

  /** Has a lowering mark the expressions that need more range than float32 has. */
  widening(lower: (expression: Expression) => FieldExpression): (expression: Expression) => FieldExpression {
    const lowered = new Map<Expression, FieldExpression>();
    return (expression) => {
      const value =
        lowered.get(expression) ??
        (hasExtremePart(expression, this.box) ? apply('wide range', lower(expression)) : lower(expression));
      lowered.set(expression, value);
      return value;
    };
  }

  /** From the second step on, takes `newest` into a history and sets `sum` for the clock's step. */
  history({ index, clock }: State, convolution: Convolution, newest: Field, sum: Field): Operation {
    const { backend, model, past } = this;
    const key = historyName(index, this.stores);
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
