// All that a step does, but for the jumps before it.
import { sequence, type Operation } from '../backend/backend.js';
import { apply, sum, ZERO } from '../expression/tree.js';
import { splittingOf } from '../problem/model.js';
import { leftMemory, together } from './memory.js';
import { givenStep } from './prescribed.js';
import { rlMemory } from './rl.js';
import { solvedStep } from './steps.js';
import type { System } from './system.js';
import { prepareWatch, type Hazards } from './watch.js';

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
function bookIterations({ tally, backend }: System): Operation {
  if (!tally) return sequence();
  const { current, most, total } = tally;
  return backend.calculate([
    [most, apply('max', most, current)],
    [total, sum(total, current)],
    [current, ZERO],
  ]);
}

/** Runs some operations with the coefficients of the very start. */
function atTheStart({ states, model, reaction }: System, operations: Operation[]): Operation {
  if (operations.length === 0) return sequence();
  const guesses = reaction.isImplicit ? states.map((state) => state.startGuess()) : [];
  const run = sequence(...guesses, ...states.map(({ coefficients }) => coefficients.refresh), ...operations);
  return () => {
    for (const { clock } of states) clock.time = model.mesh.start;
    run();
    for (const { clock } of states) clock.set(0);
  };
}

export function preparePhases(system: System, hazards: Hazards): Phases {
  const { states, model } = system;
  const rl = states.flatMap((state) => state.rl.map((term) => rlMemory(state, term)));
  const left = splittingOf(model)?.keepsOwnMemory
    ? []
    : states.map((state) => leftMemory(state, state.increment, state.memory));
  const { before, after } = together([...left, ...rl]);
  const begin = atTheStart(
    system,
    rl.flatMap(({ atStart }) => atStart ?? []),
  );
  const { solve, changes, commit } = solvedStep(system);
  const end = sequence(commit, bookIterations(system));
  const given = model.givenLevels > 0 ? givenStep(system) : sequence();

  const mayTurnImplicit =
    !!system.reaction.turnsImplicit && Object.values(hazards).some((risks) => risks.length > 0);
  const fatalWatch =
    model.method.stability === 'enforce' ? prepareWatch(system, hazards, changes, true) : sequence();
  const watch = mayTurnImplicit ? prepareWatch(system, hazards, changes, false) : fatalWatch;
  const [watched, blind] = [watch, fatalWatch].map((own) => sequence(solve, own, end));
  return {
    enter(step) {
      for (const link of system.resources.links) link();
      system.switching.begin(step);
      for (const { clock } of states) clock.set(step);
    },
    remember(step) {
      if (step === 0) begin();
      before();
    },
    advance(step, isBlind) {
      if (step < model.givenLevels) given();
      else if (isBlind) blind();
      else watched();
      after();
    },
    mayTurnImplicit,
  };
}
