import { sequence, type Field, type FieldExpression, type Operation } from '../backend/backend.js';
import { scalar, valueOf } from '../backend/leaves.js';
import { constant, equals, minus, sum, times, ZERO } from '../expression/tree.js';
import { everywhere, extended } from '../grid/shape.js';
import type { Stores } from '../operators/discretisation.js';
import type { DiscreteOperator } from '../operators/operator.js';
import type { Applied } from '../operators/part.js';
import { Scratch } from '../operators/resources.js';
import type { State, Step } from './state.js';

const [CORNER, STAGES, PREDICTOR] = ['corner term', 'sweep', 'predictor'].map((label) => new Scratch(label));

/** What a factorisation acts on: Δ + memory, Δ alone, or both levels. */
export type Factored = 'derivative' | 'increment' | 'levels';

/** What a factorisation adds to Δ to make the V that it solves for. */
function offsetOf({ clock, u, memory }: State, factored: Factored): FieldExpression {
  if (factored === 'derivative') return valueOf(memory);
  if (factored === 'increment') return ZERO;
  // (1 − X)(1 − Y)u[n+1] = (1 + κX)(1 + κY)u[n] + …, with κ = (1 − θ)/θ. At θ = ½ that is what Peaceman and Rachford's
  // two half steps come to.
  return times(constant(1 - (1 / clock.theta - 1) ** 2), valueOf(u));
}

/**
 * (X·Y + X·Z + Y·Z − X·Y·Z)·V for a V that is zero but on the Dirichlet sides: what the factorisation adds there to the boundary
 * values. The factors are applied from the last on, and `taken` is what those so far have taken off V.
 */
function cornerTerm(state: State, operator: DiscreteOperator, edges: Field): Applied {
  const { axes } = operator;
  const implicitness = scalar(state.implicitness);
  const [taken, corner] = [state.backend.field('taken off the edges'), state.scratch(CORNER)];
  const crossed = state.scratch(CORNER, 'crossed');
  const before = axes.toReversed().flatMap((axis, done) => {
    const region = extended(state.region, state.backend.grid, axes.slice(0, axes.indexOf(axis)));
    const applied = (
      source: Field,
      ...stores: ((product: FieldExpression) => Stores[number])[]
    ): Operation[] => {
      const { before: first, value } = operator.along(axis).applyTo(source, 'Dirichlet sides', region);
      return [
        ...first,
        state.assign(
          'corner term',
          region,
          stores.map((store) => store(times(implicitness, value))),
        ),
      ];
    };
    if (done === 0)
      return applied(
        edges,
        (product) => [taken, product],
        () => [corner, ZERO],
      );
    const cross = applied(
      taken,
      (product) => [crossed, product],
      (product) => [corner, sum(valueOf(corner), product)],
    );
    if (done === axes.length - 1) return cross;
    return [
      ...cross,
      ...applied(edges, (product) => [taken, minus(sum(valueOf(taken), product), valueOf(crossed))]),
    ];
  });
  return { before, value: valueOf(corner) };
}

/**
 * A step that solves along each axis in turn. In 2D, with X and Y for θμL along each axis, and V = Δ + offset, the unsplit
 * step is (1 − X − Y)V = μ·(L(u − θ·offset) + f) − memory + offset. This one has (1 − X)(1 − Y) on the left, and so
 * errs by X·Y·V. For `adi` and plain diffusion in 2D, sweeps.ts has a form that rounds better.
 */
export function factoredStep(state: State, operator: DiscreteOperator, factored: Factored): Step {
  const { u, memory, clock } = state;
  const stages = ['source', 'result'].map((name) => state.scratch(STAGES, name, state.index));
  const [source, predictor] = [stages[0], state.scratch(PREDICTOR)];
  const offset = offsetOf(state, factored);
  const isMemory = factored === 'derivative';
  const edges =
    state.boundaryMoves || (state.hasSideValues && !isMemory && !equals(offset, 0))
      ? state.edges(offset)
      : undefined;
  const onSides = edges ? valueOf(edges.field) : ZERO;
  const corner = edges ? cornerTerm(state, operator, edges.field) : { before: [], value: ZERO };
  const known = sum(isMemory ? ZERO : minus(valueOf(memory), offset), operator.hasMass ? onSides : ZERO);
  const { before, value } = state.residual(operator, predictor, known);
  const solve = sequence(
    edges?.refresh ?? sequence(),
    state.assign('predictor', everywhere(state.backend.grid), [
      [predictor, sum(valueOf(u), times(constant(clock.theta), minus(onSides, offset)))],
    ]),
    ...corner.before,
    ...before,
    state.assignInside('sweep source', [source, minus(value, corner.value)]),
    ...operator.axes.map((axis, k) =>
      state.solverFor(operator.along(axis))(stages[k % 2], stages[(k + 1) % 2]),
    ),
  );
  return state.stepOf(solve, minus(valueOf(stages[operator.axes.length % 2]), offset));
}
