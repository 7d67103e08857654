import { sequence } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { constant, minus, sum, times } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { solverFor } from '../solvers/system.js';
import { leftMemory, together } from './memory.js';
import type { Step } from './state.js';

/**
 * The locally one-dimensional step: one stage along each axis, each with half of the forcing, and each remembering
 * only its own increments. It is first order in time, and keeps two histories.
 */
export function lodStep(operator: DiscreteOperator): Step {
  const { state } = operator;
  const { workspace, backend, blend, mu } = state;
  const source = workspace.scratch('sweep source');
  const stages = operator.axes.map((axis) => {
    const along = operator.along(axis);
    const increment = workspace.carried(state, axis === 'x' ? 'incrementAlongX' : 'incrementAlongY');
    const memory = axis === 'x' ? state.memory : backend.field('memory along y');
    const { before, value } = along.applyTo(blend);
    const half = times(constant(1 / 2), state.forcing);
    const run = sequence(
      ...before,
      state.assignInside('stage source', [source, minus(times(mu, sum(value, half)), valueOf(memory))]),
      solverFor(along)(source, increment),
    );
    return { increment, run, books: leftMemory(state, increment, memory, 1 / 2) };
  });
  const [alongX, alongY] = stages;
  const books = together(stages.map((stage) => stage.books));
  const solve = sequence(
    books.before,
    state.startBlend(),
    state.blendSides(),
    alongX.run,
    state.assignInside('half level', [blend, sum(valueOf(blend), valueOf(alongX.increment))]),
    alongY.run,
  );
  const step = state.stepOf(solve, sum(valueOf(alongX.increment), valueOf(alongY.increment)));
  return { ...step, commit: sequence(step.commit, books.after) };
}
