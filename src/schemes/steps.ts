import { sequence } from '../backend.js';
import { DiscreteOperator } from '../operators/operator.js';
import { isSplit } from '../problem/method.js';
import type { Model } from '../problem/model.js';
import { directSolver } from '../solvers/direct.js';
import { axesOf } from '../space/grid.js';
import { directStep } from './direct.js';
import { explicitStep } from './explicit.js';
import { factoredStep } from './factored.js';
import { iteratedStep } from './iterated.js';
import { lodStep } from './lod.js';
import { sweepStep } from './sweeps.js';
import type { Workspace } from './workspace.js';
import type { Step } from './state.js';

/** The LOD step keeps the memory of the left side by itself. */
export function isLod({ method, grid }: Model): boolean {
  return method.step === 'lod' && axesOf(grid).length > 1;
}

/** Chooses the step for one unknown from the method and the terms. In 1D there is nothing to split. */
function stepFor(operator: DiscreteOperator, model: Model): Step {
  const { method } = model;
  const { plainRates, axes } = operator;
  if (method.step === 'explicit') return explicitStep(operator);
  if (plainRates && (method.step === 'adi' || axes.length === 1))
    return sweepStep(operator.state, plainRates);
  if (isLod(model)) return lodStep(operator);
  if (isSplit(method) && axes.length > 1) return factoredStep(operator);
  const solver = directSolver(operator);
  return solver ? directStep(operator, solver) : iteratedStep([operator]);
}

/** Takes all unknowns to the new level, given their memory. */
export function solvedStep({ states, model, reaction }: Workspace): Step {
  const operators = states.map((state) => DiscreteOperator.of(state));
  if (reaction === 'implicit') return iteratedStep(operators);
  // The unknowns are coupled only through estimates, so once those are formed, each takes its step alone.
  const steps = operators.map((operator) => stepFor(operator, model));
  return {
    solve: sequence(
      ...states.map(({ coefficients }) => coefficients.refresh),
      ...steps.map(({ solve }) => solve),
    ),
    changes: steps.flatMap(({ changes }) => changes),
    commit: sequence(...steps.map(({ commit }) => commit)),
  };
}
