import { sequence, type Field, type FieldExpression } from '../backend.js';
import { scalar, valueOf } from '../equation/leaves.js';
import { constant, equals, minus, sum, times, ZERO } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import type { Applied } from '../operators/part.js';
import { solverFor } from '../solvers/system.js';
import { everywhere } from '../space/grid.js';
import type { State, Step } from './state.js';

/** What each factorisation adds to Δ to make the V that it solves for. */
function offsetOf({ workspace, clock, u, memory }: State): FieldExpression {
  const { step } = workspace.model.method;
  if (step === 'adi') return valueOf(memory);
  if (step === 'factored-increment') return ZERO;
  // Both levels are factored: (1 − X)(1 − Y)u[n+1] = (1 + κX)(1 + κY)u[n] + …, with κ = (1 − θ)/θ. At θ = ½ that is
  // what Peaceman and Rachford's two half steps come to.
  return times(constant(1 - (1 / clock.theta - 1) ** 2), valueOf(u));
}

/** X·Y·V for a V that is zero but on the fixed sides: what the factorisation adds there to the boundary values. */
function cornerTerm(operator: DiscreteOperator, edges: Field): Applied {
  const { state } = operator;
  const [bent, corner] = [state.backend.field('bent edges'), state.workspace.scratch('corner term')];
  const allColumns = { ...state.region, x: everywhere(state.backend.grid).x };
  const alongY = operator.along('y').applyTo(edges, 'fixed sides', allColumns);
  const alongX = operator.along('x').applyTo(bent, 'fixed sides');
  const before = [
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
 * A step that solves along x and then along y. With X and Y for θμL along each axis, and V = Δ + offset, the unsplit
 * step is (1 − X − Y)V = μ·(L(u − θ·offset) + f) − memory + offset. This one has (1 − X)(1 − Y) on the left, and so
 * errs by X·Y·V. For `adi` and plain diffusion, sweeps.ts has a form that rounds better.
 */
export function factoredStep(operator: DiscreteOperator): Step {
  const { state } = operator;
  const { u, memory, workspace, clock } = state;
  const [source, swept, predictor] = [`sweep source of unknown ${state.index}`, 'swept', 'predictor'].map(
    (name) => workspace.scratch(name),
  );
  const offset = offsetOf(state);
  const isMemory = workspace.model.method.step === 'adi';
  const edges =
    state.boundaryMoves || (state.hasSideValues && !isMemory && !equals(offset, 0))
      ? state.edges(offset)
      : undefined;
  const onSides = edges ? valueOf(edges.field) : ZERO;
  const corner = edges ? cornerTerm(operator, edges.field) : { before: [], value: ZERO };
  const known = sum(isMemory ? ZERO : minus(valueOf(memory), offset), operator.hasMass ? onSides : ZERO);
  const { before, value } = operator.residual(predictor, known);
  const solve = sequence(
    edges?.refresh ?? sequence(),
    state.assign('predictor', everywhere(state.backend.grid), [
      [predictor, sum(valueOf(u), times(constant(clock.theta), minus(onSides, offset)))],
    ]),
    ...corner.before,
    ...before,
    state.assignInside('sweep source', [source, minus(value, corner.value)]),
    solverFor(operator.along('x'))(source, swept),
    solverFor(operator.along('y'))(swept, source),
  );
  return state.stepOf(solve, minus(valueOf(source), offset));
}
