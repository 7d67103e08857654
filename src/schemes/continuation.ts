// What a run needs to go on: after a change of parameters, or from a checkpoint.
import type { Field, HistoryStore } from '../backend/backend.js';
import { variablesOf } from '../equation/expression.js';
import { jumpTimes } from '../problem/jumps.js';
import type { Model, Origin, Unknown } from '../problem/model.js';
import type { PlanState } from '../time/history.js';
import type { MeshState } from '../time/mesh.js';
import type { Books } from '../warnings/books.js';
import type { Warning } from '../warnings/warning.js';

/** What the control of adaptive steps keeps from one to the next. */
export interface ControlState {
  /** How many steps were taken back. */
  rejected: number;
  /** The length that the next step tries first. */
  proposal: number;
  /** The largest value of each unknown so far. */
  peaks: readonly number[];
  /** How many steps in a row have missed the tolerance at their shortest. */
  forced: number;
}

/** All that the host knows of a run, as JSON. It is part of the checkpoint format, so its meaning must never change. */
export interface Position {
  readonly stepsTaken: number;
  readonly origin: Origin;
  readonly mesh: MeshState;
  /** For each unknown, whether its Dirichlet values have changed or will. */
  readonly sidesMove: readonly boolean[];
  readonly plans: Readonly<Record<string, PlanState>>;
  readonly control?: ControlState;
  /** Whether `reaction: auto` has turned implicit. */
  readonly isImplicit?: boolean;
  readonly books?: readonly Books[];
  /** Those that the run cannot find again from here on. */
  readonly warnings?: readonly Warning[];
}

/** All that the backend holds of a run, by names that are the same in every run of the problem. */
export interface PersistentArrays {
  readonly fields: ReadonlyMap<string, Field>;
  readonly stores: ReadonlyMap<string, HistoryStore>;
}

/** Without arrays, the stepper makes empty ones for its owner to fill. */
export interface Past extends Partial<PersistentArrays> {
  readonly position: Position;
  /** Given only if the watch has stopped the next step, whose jump has then been added. */
  readonly handed?: ReadonlyMap<string, Field>;
}

/** What the meaning of a stored history depends on. A common factor of the time derivatives is not among that. */
function historyTerms({ unknowns, mesh, rule, method, jumps, givenLevels }: Model): string {
  let levels = 0;
  if (!rule && !mesh.step) for (let level = 0; level < mesh.steps; level++) levels += mesh.elapsed(level);
  const memories = unknowns.map(({ derivatives, rl }) => [
    derivatives.map((own) => ({ ...own, coefficient: own.coefficient / derivatives[0].coefficient })),
    rl.map(({ order }) => order),
  ]);
  return JSON.stringify([
    memories,
    method,
    rule,
    mesh.start,
    mesh.end,
    mesh.step,
    levels,
    jumpTimes(jumps),
    givenLevels,
  ]);
}

export function canContinue(from: Model, to: Model): boolean {
  return historyTerms(from) === historyTerms(to);
}

/** Sides that a new model gives other values move to those in its first step. */
export function withNewSides(position: Position, from: Model, to: Model): Position {
  const values = ({ boundary }: Unknown): string =>
    JSON.stringify(boundary.dirichlet.map(({ value }) => value));
  const sidesMove = to.unknowns.map(
    (unknown, index) =>
      position.sidesMove[index] ||
      values(unknown) !== values(from.unknowns[index]) ||
      unknown.boundary.dirichlet.some(({ value }) => variablesOf(value).has('data')),
  );
  return { ...position, sidesMove };
}
