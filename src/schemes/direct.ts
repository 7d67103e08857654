import { sequence, type Field, type Operation } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { constant, sum, times } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import type { LinearSolver } from '../solvers/banded.js';
import type { Step, Stores } from './state.js';

/**
 * The unsplit implicit step with a direct solver, as a correction to a guess of u + θΔ.
 *
 * The guess must be smooth: where it jumps, μ·L·guess is so large that its float32 rounding shows in the result. With
 * θ = 1 it can be u, which the last step has smoothed. With θ < 1, u may ring, so the guess is the last step's
 * u + θΔ. A fresh step has only u to go on, and so corrects twice.
 */
export function directStep(operator: DiscreteOperator, solver: LinearSolver): Step {
  const { state } = operator;
  const { u, blend, increment, memory, clock } = state;
  const usualGuess = clock.theta < 1 || state.boundaryMoves ? blend : u;
  const residual = state.workspace.scratch('residual');
  const solve = solver(residual, increment);
  const improved: Stores = [[blend, sum(valueOf(blend), times(constant(clock.theta), valueOf(increment)))]];

  /** Leaves the correction of the guess's increment in `increment`. */
  function correct(guess: Field): Operation {
    const { before, value } = operator.residual(guess, sum(valueOf(memory), state.incrementOf(guess)));
    return sequence(...before, state.assignInside('residual', [residual, value]), solve);
  }

  const correctGuess = sequence(state.blendSides(), correct(usualGuess));
  const firstSolve = sequence(
    state.startBlend(),
    correctGuess,
    state.assignInside('second guess', ...improved),
    correct(blend),
  );
  const solveStep = (): void => (clock.isFresh ? firstSolve() : correctGuess());
  const fromBlend = sum(state.incrementOf(blend), valueOf(increment));
  if (usualGuess === blend) return state.stepOf(solveStep, fromBlend, ...improved);
  // Only a fresh step has a guess of its own to add.
  const addGuess = state.assignInside('add guess', [increment, fromBlend], ...improved);
  return state.stepOf(() => {
    solveStep();
    if (clock.isFresh) addGuess();
  });
}
