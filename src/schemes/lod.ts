import { sequence } from '../backend/backend.js';
import { valueOf } from '../backend/leaves.js';
import { constant, minus, sum, times } from '../expression/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { Scratch } from '../operators/resources.js';
import { leftMemory, together } from './memory.js';
import type { State, Step } from './state.js';

const STAGE_SOURCE = new Scratch('stage source');

/**
 * The locally one-dimensional step: one stage along each axis, each with half of the forcing, and each remembering
 * only its own increments. It is first order in time, and keeps two histories.
 */
export function lodStep(state: State, operator: DiscreteOperator): Step {
  const { workspace, backend, thetaLevel, mu } = state;
  const source = state.scratch(STAGE_SOURCE);
  const stages = operator.axes.map((axis) => {
    const along = operator.along(axis);
    const increment = workspace.carried(state, axis === 'x' ? 'incrementAlongX' : 'incrementAlongY');
    const memory = axis === 'x' ? state.memory : backend.field('memory along y');
    const { before, value } = along.applyTo(thetaLevel);
    const half = times(constant(1 / 2), state.forcing);
    const run = sequence(
      ...before,
      state.assignInside('stage source', [source, minus(times(mu, sum(value, half)), valueOf(memory))]),
      state.solverFor(along)(source, increment),
    );
    return { increment, run, books: leftMemory(state, increment, memory, 1 / 2) };
  });
  const [alongX, alongY] = stages;
  const books = together(stages.map((stage) => stage.books));
  const solve = sequence(
    books.before,
    state.startGuess(),
    state.guessSides(),
    alongX.run,
    state.assignInside('half level', [thetaLevel, sum(valueOf(thetaLevel), valueOf(alongX.increment))]),
    alongY.run,
  );
  const step = state.stepOf(solve, sum(valueOf(alongX.increment), valueOf(alongY.increment)));
  return { ...step, commit: sequence(step.commit, books.after) };
}
