import { sequence } from '../backend/backend.js';
import { valueOf } from '../backend/leaves.js';
import { sum, ZERO } from '../expression/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { Scratch } from '../operators/resources.js';
import type { State, Step } from './state.js';

const WEIGHED = new Scratch('weighed increment');

/** The whole right side at the old level. It is first order in time, and stable only for short steps. */
export function explicitStep(state: State, operator: DiscreteOperator): Step {
  const { hasMass } = operator;
  const edges = hasMass && state.boundaryMoves ? state.edges(ZERO) : undefined;
  const { before, value } = state.residual(
    operator,
    state.u,
    sum(valueOf(state.memory), edges ? valueOf(edges.field) : ZERO),
  );
  // A compact stencil leaves its mass to be solved for.
  const target = hasMass ? state.scratch(WEIGHED) : state.increment;
  const solve = sequence(
    edges?.refresh ?? sequence(),
    ...before,
    state.assignInside('explicit increment', [target, value]),
    hasMass ? state.solverFor(operator)(target, state.increment) : sequence(),
  );
  return state.stepOf(solve);
}
