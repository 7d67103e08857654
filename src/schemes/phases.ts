// All that a step does, but for the jumps before it.
import { sequence, type Operation } from '../backend.js';
import { apply, sum, ZERO } from '../equation/tree.js';
import { leftMemory, together } from './memory.js';
import { givenStep } from './prescribed.js';
import { isLod, solvedStep } from './steps.js';
import { prepareWatch, type Hazards } from './watch.js';
import type { Workspace } from './workspace.js';

export interface Phases {
  /** Sets the clocks, and reads the caller's buffers. */
  readonly enter: (step: number) => void;
  /** Forms the sums over the past. */
  readonly remember: (step: number) => void;
  /** Solves, and takes the unknowns to the new level. If the step `isBlind`, the host cannot answer an alarm. */
  readonly advance: (step: number, isBlind: boolean) => void;
  /** Whether the watch may stop a step so that it is solved anew. */
  readonly mayTurnImplicit: boolean;
}

/** Closes the step's count of iterations, if there is one. */
function bookIterations({ tally, backend }: Workspace): Operation {
  if (!tally) return sequence();
  const { current, most, total } = tally;
  return backend.calculate([
    [most, apply('max', most, current)],
    [total, sum(total, current)],
    [current, ZERO],
  ]);
}

/** Runs some operations with the coefficients of the very start. */
function atTheStart({ states, model, reaction }: Workspace, operations: Operation[]): Operation {
  if (operations.length === 0) return sequence();
  const guesses = reaction === 'implicit' ? states.map((state) => state.startBlend()) : [];
  const run = sequence(...guesses, ...states.map(({ coefficients }) => coefficients.refresh), ...operations);
  return () => {
    for (const { clock } of states) clock.time = model.mesh.start;
    run();
    for (const { clock } of states) clock.set(0);
  };
}

export function preparePhases(workspace: Workspace, hazards: Hazards): Phases {
  const { states, model } = workspace;
  const rl = states.flatMap((state) => state.rl.map((memory) => memory.prepare()));
  const left = isLod(model) ? [] : states.map((state) => leftMemory(state, state.increment, state.memory));
  const { before, after } = together([...left, ...rl]);
  const begin = atTheStart(
    workspace,
    rl.flatMap(({ atStart }) => atStart ?? []),
  );
  const { solve, changes, commit } = solvedStep(workspace);
  const end = sequence(commit, bookIterations(workspace));
  const given = model.givenLevels > 0 ? givenStep(workspace) : sequence();

  const mayTurnImplicit =
    model.method.reaction === 'auto' && Object.values(hazards).some((risks) => risks.length > 0);
  const fatalWatch =
    model.method.stability === 'enforce' ? prepareWatch(workspace, hazards, changes, true) : sequence();
  const watch = mayTurnImplicit ? prepareWatch(workspace, hazards, changes, false) : fatalWatch;
  return {
    enter(step) {
      for (const link of workspace.links) link();
      workspace.switching.begin(step);
      for (const { clock } of states) clock.set(step);
    },
    remember(step) {
      if (step === 0) begin();
      before();
    },
    advance(step, isBlind) {
      if (step < model.givenLevels) given();
      else sequence(solve, isBlind ? fatalWatch : watch, end)();
      after();
    },
    mayTurnImplicit,
  };
}
