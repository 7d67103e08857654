import type { Field, FieldExpression, Operation } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { constant, minus, sum, times, ZERO } from '../equation/tree.js';
import { everywhere } from '../space/grid.js';
import { sineEigenvalue } from '../space/second-difference.js';
import { sequence, type State, type Stores } from './state.js';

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
 * The unsplit implicit step in 2D, as a correction to a guess of u + θΔ.
 *
 * The guess must be smooth: where it jumps, μ·L·guess is so large that its float32 rounding shows in the result. With
 * θ = 1 the guess is u, which the last step has smoothed. With θ < 1, u may ring, so the guess is the last step's
 * u + θΔ. The first step has only the initial data to go on, and so corrects twice.
 */
export function implicitStep(state: State): Operation {
  const { u, increment, memory, clock, backend } = state;
  const { theta } = clock;
  const blend = backend.field('blend');
  const usualGuess = theta < 1 ? blend : u;
  const solve = solveByTransform(state);

  const incrementOf = (guess: Field): FieldExpression =>
    guess === u ? ZERO : times(constant(1 / theta), minus(valueOf(guess), valueOf(u)));
  const improved = (guess: Field): Stores => [
    [blend, sum(valueOf(guess), times(constant(theta), valueOf(increment)))],
  ];

  /** Leaves the correction of the guess's increment in `increment`. */
  function correct(guess: Field, past: FieldExpression): Operation {
    const residual = minus(state.change(guess), sum(past, incrementOf(guess)));
    return sequence(state.assignInside('residual', [memory, residual]), solve);
  }

  function finish(guess: Field): Operation {
    if (guess === u) return state.update();
    return state.update(sum(incrementOf(guess), valueOf(increment)), ...improved(guess));
  }

  // With the guess's boundary already right, every correction has a zero boundary.
  const moveBoundary = state.assignOnSides('boundary', (newValue) => [
    [u, newValue],
    [blend, sum(times(constant(1 - theta), valueOf(u)), times(constant(theta), newValue))],
  ]);
  const correctGuess = sequence(...moveBoundary, correct(usualGuess, valueOf(memory)));
  const firstStep = sequence(
    state.assign('first guess', everywhere(backend.grid), [[blend, valueOf(u)]]),
    correctGuess,
    state.assignInside('second guess', ...improved(blend)),
    correct(blend, ZERO),
    finish(blend),
  );
  const laterStep = sequence(correctGuess, finish(usualGuess));
  return () => (clock.step === 0 ? firstStep() : laterStep());
}
