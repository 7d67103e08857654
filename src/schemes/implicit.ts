import type { Operation } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { constant, minus, sum, times } from '../equation/tree.js';
import { everywhere } from '../space/grid.js';
import { sineEigenvalue } from '../space/second-difference.js';
import { sequence, type State } from './state.js';

/**
 * Solves (1 − θμL)·increment = memory, with a zero boundary, and uses up `memory`. A sine transform along y leaves one
 * tridiagonal system along x for each mode, which takes half the work of transforming both axes.
 */
function solveByTransform(state: State): Operation {
  const { backend, increment, memory } = state;
  const { intervals } = backend.grid.y;
  const eigenvalues = new Float64Array(intervals + 1).map((_, mode) => sineEigenvalue(mode, intervals));
  const transform = backend.sineTransform(memory, increment);
  const solveModes = backend.solveLines({
    axis: 'x',
    source: increment,
    target: memory,
    coupling: state.coupling('x'),
    shift: { scale: state.coupling('y'), perLine: eigenvalues },
  });
  return sequence(transform, solveModes, transform);
}

/**
 * One round of iterative refinement of the first step, which has no memory. Initial data may jump, and then μ·L·u is
 * so large that its rounding shows in the increment. The residual of the smoothed field has no such terms.
 */
function refineFirstStep(state: State, solve: Operation): Operation {
  const { u, increment, memory, clock, backend } = state;
  const blend = backend.field('first guess');
  const guess = times(constant(1 / clock.theta), minus(valueOf(blend), valueOf(u)));
  return sequence(
    state.assign('first guess', everywhere(backend.grid), [
      [blend, sum(valueOf(u), times(constant(clock.theta), valueOf(increment)))],
    ]),
    state.assignInside('first residual', [memory, minus(state.change(blend), guess)]),
    solve,
    state.assignInside('first correction', [increment, sum(guess, valueOf(increment))]),
  );
}

/** The unsplit implicit step in 2D. */
export function implicitStep(state: State): Operation {
  const { u, memory, clock } = state;
  const { theta } = clock;
  const solve = solveByTransform(state);
  const refine = refineFirstStep(state, solve);
  return sequence(
    // With the boundary of u already at u + θΔ, the increment solves a problem with a zero boundary.
    ...state.assignOnSides('boundary blend', (newValue) => [
      [u, sum(times(constant(1 - theta), valueOf(u)), times(constant(theta), newValue))],
    ]),
    state.assignInside('residual', [memory, minus(state.change(u), valueOf(memory))]),
    solve,
    () => {
      if (clock.step === 0) refine();
    },
    state.update(),
    ...(theta < 1 ? state.updateSides() : []),
  );
}
