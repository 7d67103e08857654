import type { Operation } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { minus } from '../equation/tree.js';
import { sequence, type State } from './state.js';

/** The whole right side at the old level. It is first order in time, and stable only for short steps. */
export function explicitStep(state: State): Operation {
  const { u, increment, memory } = state;
  return sequence(
    state.assignInside('explicit increment', [increment, minus(state.change(u), valueOf(memory))]),
    state.update(),
    ...state.assignOnSides('boundary', (newValue) => [[u, newValue]]),
  );
}
