import type { Backend, Field, Register } from '../backend.js';
import type { Model } from '../problem/model.js';
import type { State } from './state.js';

/** Counts of Krylov iterations: in the step under way, in the step that took the most, and in all. */
export type Tally = Readonly<Record<'current' | 'most' | 'total', Register>>;

/** What the unknowns of one run share. */
export class Workspace {
  readonly states: State[] = [];
  /** Fields that never change after the set-up. */
  readonly constantFields = new Set<Field>();
  /** It exists once a scheme has asked for `countIterations`. */
  tally?: Tally;
  private readonly scratchFields = new Map<string, Field>();

  constructor(
    readonly model: Model,
    readonly backend: Backend,
  ) {}

  /** A field that all who ask by this name share. */
  scratch(name: string): Field {
    const field = this.scratchFields.get(name) ?? this.backend.field(name);
    this.scratchFields.set(name, field);
    return field;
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
