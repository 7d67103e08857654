import type { Scope } from '../equation/scope.js';
import { ProblemError } from '../errors.js';
import { gradedMesh, listedMesh, stepLength, type Mesh } from '../time/mesh.js';
import { readCount } from './count.js';
import { LIMITS } from './limits.js';
import type { Problem } from './schema.js';

const DEFAULT_GRADING = 2;
/** Weights divide by products of two step lengths, which must not underflow. */
const SHORTEST_STEP = 1e-140;

function firstEmptyStep(mesh: Mesh): number | undefined {
  for (let step = 0; step < mesh.steps; step++) if (!(stepLength(mesh, step) > SHORTEST_STEP)) return step;
  return undefined;
}

function readListed(list: readonly (number | string)[], time: Problem['time'], scope: Scope): Mesh {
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

export function readMesh({ time }: Problem, scope: Scope): Mesh {
  const { mesh: kind = 'graded' } = time;
  if (kind !== 'graded' && time.grading !== undefined) {
    throw new ProblemError(
      'time.grading',
      'only a graded mesh has an exponent; remove it, or set time.mesh to graded',
    );
  }
  if (typeof kind === 'object') return readListed(kind, time, scope);

  if (time.end === undefined)
    throw new ProblemError('time.end', 'missing; expected the time at which the run ends');
  if (time.steps === undefined)
    throw new ProblemError('time.steps', 'missing; expected the number of steps, such as 256');
  const start = scope.number(time.start ?? 0, 'time.start');
  const end = scope.number(time.end, 'time.end');
  if (!(end > start))
    throw new ProblemError('time.end', `the end must come after the start, ${start}, but is ${end}`);
  const steps = readCount(time.steps, 'time.steps', scope, [1, LIMITS.steps]);
  const grading = kind === 'uniform' ? 1 : scope.number(time.grading ?? DEFAULT_GRADING, 'time.grading');
  if (grading < 1)
    throw new ProblemError('time.grading', `the exponent must be at least 1, but is ${grading}`);

  const mesh = gradedMesh(start, end, steps, grading);
  if (firstEmptyStep(mesh) !== undefined) {
    throw new ProblemError(
      'time',
      `the first step is shorter than ${SHORTEST_STEP}; lower time.grading, or rescale the time`,
    );
  }
  return mesh;
}
