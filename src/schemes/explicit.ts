import { sequence, type Operation } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { minus, sum, times } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';

/** The whole right side at the old level. It is first order in time, and stable only for short steps. */
export function explicitStep(operator: DiscreteOperator): Operation {
  const { state } = operator;
  const { before, value } = operator.applyTo(state.u);
  const change = minus(times(state.mu, sum(value, state.forcing)), valueOf(state.memory));
  return sequence(
    ...before,
    state.assignInside('explicit increment', [state.increment, change]),
    state.commit(),
  );
}
