import { sequence } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { sum, ZERO } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { solverFor } from '../solvers/system.js';
import type { Step } from './state.js';

/** The whole right side at the old level. It is first order in time, and stable only for short steps. */
export function explicitStep(operator: DiscreteOperator): Step {
  const { state, hasMass } = operator;
  const edges = hasMass && state.boundaryMoves ? state.edges(ZERO) : undefined;
  const { before, value } = operator.residual(
    state.u,
    sum(valueOf(state.memory), edges ? valueOf(edges.field) : ZERO),
  );
  // A compact stencil leaves its mass to be solved for.
  const target = hasMass ? state.workspace.scratch('weighed increment') : state.increment;
  const solve = sequence(
    edges?.refresh ?? sequence(),
    ...before,
    state.assignInside('explicit increment', [target, value]),
    hasMass ? solverFor(operator)(target, state.increment) : sequence(),
  );
  return state.stepOf(solve);
}
