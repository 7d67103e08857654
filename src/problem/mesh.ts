import type { Scope } from '../equation/scope.js';
import type { Value } from '../equation/values.js';
import { ProblemError, rounded } from '../errors.js';
import { LIMITS } from '../limits.js';
import {
  endlessMesh,
  gradedMesh,
  levelAt,
  listedMesh,
  stepLength,
  timeSlack,
  uniformMesh,
  type Mesh,
  type Stretches,
} from '../time/mesh.js';
import { readCount, readPositive } from './numbers.js';
import { isLayerFelt } from './rest-rate.js';
import type { Problem } from './schema.js';

const DEFAULT_GRADING = 2;
/** Weights divide by products of two step lengths, which must not underflow. */
const SHORTEST_STEP = 1e-140;

type Time = Problem['time'];
export type Span = Pick<Mesh, 'start' | 'end'>;

function firstEmptyStep(mesh: Mesh): number | undefined {
  for (let step = 0; step < (mesh.step ? 1 : mesh.steps); step++)
    if (!(stepLength(mesh, step) > SHORTEST_STEP)) return step;
  return undefined;
}

function readListed(list: readonly Value[], time: Time, scope: Scope): Mesh {
  if (list.length < 2)
    throw new ProblemError('time.mesh', 'a list needs at least two times, of which the first is the start');
  const mesh = listedMesh(list.map((value, index) => scope.number(value, `time.mesh[${index}]`)));
  const empty = firstEmptyStep(mesh);
  if (empty !== undefined) {
    const [before, after] = [mesh.time(empty), mesh.time(empty + 1)];
    throw new ProblemError(
      `time.mesh[${empty + 1}]`,
      `the times must increase, but ${after} follows ${before}`,
    );
  }
  for (const name of ['start', 'end', 'steps'] as const) {
    const given = time[name] === undefined ? mesh[name] : scope.number(time[name], `time.${name}`);
    if (Math.abs(given - mesh[name]) > 1e-12 * Math.abs(given)) {
      throw new ProblemError(
        `time.${name}`,
        `it is ${given}, but the list in time.mesh makes it ${mesh[name]}; the list holds every level from the start to the end`,
      );
    }
  }
  return mesh;
}

function readSteps(steps: Value, scope: Scope): number {
  return readCount(steps, 'time.steps', scope, [1, LIMITS.steps]);
}

export function readSpan({ time }: Problem, scope: Scope): Span {
  if (time.grading !== undefined && (time.mesh ?? 'graded') !== 'graded')
    throw new ProblemError(
      'time.grading',
      'only a graded mesh has an exponent; remove it, or set time.mesh to graded',
    );
  if (time.step !== undefined && ((time.mesh ?? 'uniform') !== 'uniform' || time.grading !== undefined))
    throw new ProblemError('time.step', 'it makes the steps equal; remove it, or set time.mesh to uniform');
  if (typeof time.mesh === 'object') return readListed(time.mesh, time, scope);
  const start = scope.number(time.start ?? 0, 'time.start');
  if (time.step !== undefined && time.end === undefined) {
    const steps = time.steps === undefined ? Infinity : readSteps(time.steps, scope);
    return { start, end: start + steps * readPositive(time.step, 'time.step', scope) };
  }
  if (time.end === undefined)
    throw new ProblemError('time.end', 'missing; expected the time at which the run ends');
  const end = scope.number(time.end, 'time.end');
  if (end > start) return { start, end };
  throw new ProblemError('time.end', `the end must come after the start, ${start}, but is ${end}`);
}

/** A graded mesh ends a step at each switch only if that leaves this many steps for each. */
const LEAST_STEPS_PER_BREAK = 4;

/** What the rest of a problem asks of its mesh. */
export interface Needs extends Span {
  readonly jumpTimes: readonly number[];
  /** The times of the jumps and the switches together. */
  readonly breaks: readonly number[];
  readonly equalSteps: boolean;
  readonly hasMemory: boolean;
  /** See `layerTime` in rest-rate.ts. */
  readonly layer: number;
  readonly isLogarithmic: boolean;
  readonly isFormat1?: boolean;
}

/** A layer is over after this many times its scale. */
const LAYER_LENGTH = 20;

/**
 * What a short pulse leaves in a memory is the small difference of the responses to its two ends, and changes on the scale
 * of the pulse's length. A layer after the start or a jump gets a stretch of its own.
 */
function stretchesOf(
  { start, end, jumpTimes, hasMemory, layer }: Needs,
  breaks: readonly number[],
  steps: number,
): Stretches {
  const ends = [start, ...breaks, end];
  const hasRoom = steps >= 2 * LEAST_STEPS_PER_BREAK * (breaks.length + 1);
  const [scales, layerEnds] = [new Map<number, number>(), [] as number[]];
  ends.slice(0, -1).forEach((at, k) => {
    if (k > 0 && !jumpTimes.includes(at)) {
      if (hasMemory) scales.set(at, at - ends[k - 1]);
    } else if (isLayerFelt(layer, (ends[k + 1] - at) / steps ** 2) && hasRoom) {
      scales.set(at, layer);
      if (at + 2 * LAYER_LENGTH * layer < ends[k + 1]) layerEnds.push(at + LAYER_LENGTH * layer);
    }
  });
  return { breaks: [...breaks, ...layerEnds].sort((a, b) => a - b), scales };
}

function readGraded(time: Time, needs: Needs, steps: number, scope: Scope): Mesh {
  const { start, end, isLogarithmic, isFormat1 } = needs;
  const hasRoom = steps >= LEAST_STEPS_PER_BREAK * (needs.breaks.length + 1);
  const breaks = (hasRoom ? needs.breaks : needs.jumpTimes).filter((at) => at > start);
  const grading = scope.number(time.grading ?? DEFAULT_GRADING, 'time.grading');
  if (grading < 1)
    throw new ProblemError('time.grading', `the exponent must be at least 1, but is ${grading}`);
  if (steps <= breaks.length)
    throw new ProblemError(
      'time.steps',
      `a step must end at each jump, so there must be at least ${breaks.length + 1}`,
    );
  return gradedMesh(start, end, steps, grading, {
    ...stretchesOf(needs, breaks, steps),
    isLogarithmic,
    isFormat1,
  });
}

/** Finds the level of each of `times`, which increase. */
function withJumps(mesh: Mesh, times: readonly number[]): Mesh {
  for (const time of times) {
    const slack = timeSlack(mesh, time);
    let level = levelAt(mesh, time - slack);
    if (mesh.time(level) > time + slack) {
      throw new ProblemError(
        'jumps',
        `t = ${time} falls inside the step from ${rounded(mesh.time(level - 1), 6)} to ${rounded(mesh.time(level), 6)}; ` +
          'choose steps that end there, or a graded or adaptive mesh, which do so by themselves',
      );
    }
    // Graded steps may be shorter than the slack.
    while (level + 1 < mesh.steps && mesh.time(level + 1) <= time && time > mesh.start) level++;
    mesh.jumps.set(level, time);
  }
  return mesh;
}

/** The mesh of `time.step`. */
function readStepped(time: Time, step: number, { start, end }: Span, scope: Scope): Mesh {
  if (end === Infinity) return endlessMesh(start, step);
  const count = (end - start) / step;
  const steps = time.steps === undefined ? Math.round(count) : readSteps(time.steps, scope);
  if (Math.abs(count - steps) <= 1e-9 * steps && steps <= LIMITS.steps) return uniformMesh(start, end, steps);
  const wanted =
    time.steps === undefined ? `a whole number up to ${LIMITS.steps}` : `the ${steps} of time.steps`;
  throw new ProblemError(
    'time.step',
    `it makes ${rounded(count, 10)} steps, and not ${wanted}; give time.steps in its place`,
  );
}

function readCounted(time: Time, isUniform: boolean, needs: Needs, scope: Scope): Mesh {
  if (time.steps === undefined)
    throw new ProblemError('time.steps', 'missing; expected the number of steps, such as 256');
  const steps = readSteps(time.steps, scope);
  return isUniform ? uniformMesh(needs.start, needs.end, steps) : readGraded(time, needs, steps, scope);
}

/** Any mesh but an adaptive one. */
export function readFixedMesh({ time }: Problem, scope: Scope, needs: Needs): Mesh {
  const { jumpTimes, equalSteps } = needs;
  const { mesh: kind = equalSteps && time.grading === undefined ? 'uniform' : 'graded' } = time;
  if (typeof kind === 'object') return withJumps(readListed(kind, time, scope), jumpTimes);
  const mesh =
    time.step === undefined
      ? readCounted(time, kind === 'uniform', needs, scope)
      : readStepped(time, readPositive(time.step, 'time.step', scope), needs, scope);
  if (firstEmptyStep(mesh) === undefined) return withJumps(mesh, jumpTimes);
  throw new ProblemError('time', 'a step is too short for float64; lower time.grading, or rescale the time');
}
