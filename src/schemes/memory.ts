import { sequence, type Field, type FieldExpression, type Operation } from '../backend.js';
import { scalar, valueOf } from '../equation/leaves.js';
import { sum, times } from '../equation/tree.js';
import { everywhere } from '../space/grid.js';
import type { Convolution } from '../time/convolution.js';
import type { State } from './state.js';

/** What is done around a step to keep a sum over the past. */
export interface Bookkeeping {
  readonly before: Operation;
  readonly after: Operation;
}

export function together(parts: readonly Bookkeeping[]): Bookkeeping {
  return {
    before: sequence(...parts.map(({ before }) => before)),
    after: sequence(...parts.map(({ after }) => after)),
  };
}

/**
 * One convolution's part of the memory. Tempering weighs u[n+1] − e^(−λτ)·u[n] in place of the increment, which never
 * forms the overflowing e^(λt).
 */
function partOf(
  state: State,
  convolution: Convolution,
  increment: Field,
  share: number,
): Bookkeeping & { value: FieldExpression } {
  const { backend, workspace, clock, u } = state;
  const all = everywhere(backend.grid);
  const past = backend.field('past');
  const weight = scalar(() => clock.mu * convolution.factor(clock.step, clock.step));
  if (convolution.tempering === 0) {
    const before = workspace.history(state, convolution, increment, past);
    return { before, after: sequence(), value: times(weight, valueOf(past)) };
  }
  const entry = workspace.carried(state, 'tempered increment');
  const lost = times(
    scalar(() => share * convolution.loss(clock.step)),
    valueOf(u),
  );
  return {
    before: sequence(
      workspace.history(state, convolution, entry, past),
      state.assign('tempering', all, [[entry, lost]]),
    ),
    after: state.assign('tempered increment', all, [[entry, sum(valueOf(entry), valueOf(increment))]]),
    value: times(weight, sum(valueOf(past), valueOf(entry))),
  };
}

/**
 * Keeps `memory` such that the left side is (Δ + memory)/μ, where `increment` is Δ after each step. If that is only a
 * part of u's change, it takes only that `share` of the tempering.
 */
export function leftMemory(state: State, increment: Field, memory: Field, share = 1): Bookkeeping {
  const { workspace, clock, backend } = state;
  const [first, ...others] = clock.left;
  if (others.length === 0 && first.tempering === 0)
    return { before: workspace.history(state, first, increment, memory), after: sequence() };
  const parts = clock.left.map((convolution) => partOf(state, convolution, increment, share));
  const total = state.assign('memory', everywhere(backend.grid), [
    [memory, sum(...parts.map(({ value }) => value))],
  ]);
  return together([...parts, { before: total, after: sequence() }]);
}
