import { sequence, type Operation } from '../backend.js';
import { scalar, valueOf } from '../equation/leaves.js';
import { constant, minus, sum, times, ZERO } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import type { Applied } from '../operators/part.js';
import { solverFor } from '../solvers/system.js';
import { everywhere } from '../space/grid.js';

/** X·Y·V for a V that is zero but on the fixed sides: what the factorisation adds there to the boundary values. */
function cornerTerm(operator: DiscreteOperator): Applied {
  const { state } = operator;
  if (!state.boundaryMoves) return { before: [], value: ZERO };
  const [edges, bent] = [state.backend.field('edges'), state.backend.field('bent edges')];
  const allColumns = { ...state.region, x: everywhere(state.backend.grid).x };
  const alongY = operator.along('y').applyTo(edges, 'fixed sides', allColumns);
  const alongX = operator.along('x').applyTo(bent, 'fixed sides');
  const corner = state.workspace.scratch('corner term');
  const before = [
    state.assignOnSides('edges', (newValue) => [
      [edges, sum(minus(newValue, valueOf(state.u)), valueOf(state.memory))],
    ]),
    ...alongY.before,
    state.assign('bent edges', allColumns, [[bent, alongY.value]]),
    ...alongX.before,
    state.assignInside('corner term', [
      corner,
      times(
        scalar(() => state.implicitness() ** 2),
        alongX.value,
      ),
    ]),
  ];
  return { before, value: valueOf(corner) };
}

/**
 * The ADI step for any operator that splits by axis. With X and Y for θμL along each, and V = Δ + memory,
 *
 *     (1 − X)(1 − Y)V = μ·(L(u − θ·memory) + f).
 *
 * It is the scheme of sweeps.ts, which has a form that rounds better where X and Y commute.
 */
export function adiStep(operator: DiscreteOperator): Operation {
  const { state } = operator;
  const { u, memory, blend, workspace, clock } = state;
  const [source, swept] = ['sweep source', 'swept'].map((name) => workspace.scratch(name));
  const corner = cornerTerm(operator);
  const { before, value } = operator.applyTo(blend);
  return sequence(
    state.assign('predictor', everywhere(state.backend.grid), [
      [blend, minus(valueOf(u), times(constant(clock.theta), valueOf(memory)))],
    ]),
    state.blendSides(),
    ...corner.before,
    ...before,
    state.assignInside('sweep source', [
      source,
      minus(times(state.mu, sum(value, state.forcing)), corner.value),
    ]),
    solverFor(operator.along('x'))(source, swept),
    solverFor(operator.along('y'))(swept, source),
    state.commit(minus(valueOf(source), valueOf(memory))),
  );
}
