// How each value of `method.step` is prepared. problem/steps.ts declares what it needs.
import { sequence } from '../backend/backend.js';
import { DiscreteOperator } from '../operators/operator.js';
import type { Choice } from '../problem/choices.js';
import { splittingOf } from '../problem/model.js';
import { STEPS } from '../problem/steps.js';
import { directSolver } from '../solvers/direct.js';
import { directStep } from './direct.js';
import { explicitStep } from './explicit.js';
import { factoredStep } from './factored.js';
import { iteratedStep } from './iterated.js';
import { lodStep } from './lod.js';
import type { State, Step } from './state.js';
import { sweepStep } from './sweeps.js';
import type { System } from './system.js';

type PrepareStep = (state: State, operator: DiscreteOperator) => Step;

/** By the fastest solver that the terms allow. */
function unsplitStep(state: State, operator: DiscreteOperator): Step {
  const { plainRates } = operator;
  if (plainRates?.length === 1) return sweepStep(state, plainRates);
  const solver = directSolver(operator, state.implicitness, state.workspace.solverSettings(state));
  return solver ? directStep(state, operator, solver) : iteratedStep([state], [operator]);
}

function adiStep(state: State, operator: DiscreteOperator): Step {
  const { plainRates } = operator;
  return plainRates?.length === 2
    ? sweepStep(state, plainRates)
    : factoredStep(state, operator, 'derivative');
}

const PREPARE: Readonly<Record<Choice<'step'>, PrepareStep>> = {
  implicit: unsplitStep,
  explicit: explicitStep,
  adi: adiStep,
  factored: (state, operator) => factoredStep(state, operator, 'levels'),
  'factored-increment': (state, operator) => factoredStep(state, operator, 'increment'),
  'peaceman-rachford': (state, operator) => factoredStep(state, operator, 'levels'),
  lod: lodStep,
};

/** Takes all unknowns to the new level, given their memory. */
export function solvedStep({ states, model, reaction }: System): Step {
  const operators = states.map(({ space, terms }) => DiscreteOperator.of(space, terms));
  if (reaction.isImplicit) return iteratedStep(states, operators);
  const { step } = model.method;
  const hasNothingToSplit = STEPS[step].splitting && !splittingOf(model);
  const prepare = hasNothingToSplit ? unsplitStep : PREPARE[step];
  // The unknowns are coupled only through estimates, so once those are formed, each takes its step alone.
  const steps = states.map((state, index) => prepare(state, operators[index]));
  return {
    solve: sequence(
      ...states.map(({ coefficients }) => coefficients.refresh),
      ...steps.map(({ solve }) => solve),
    ),
    changes: steps.flatMap(({ changes }) => changes),
    commit: sequence(...steps.map(({ commit }) => commit)),
  };
}
