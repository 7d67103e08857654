import { rounded, SolveError } from '../errors.js';
import type { DiscreteDerivative } from './formulas.js';
import { stepLength, type Mesh } from './mesh.js';
import { findSkeleton, type Skeleton } from './skeleton.js';

/** Successive sampled steps lie at most this many times further ahead. */
const SAMPLE_GROWTH = 1.25;
/** Pivoted QR is greedy, so it needs a few more columns than the best choice would. */
const SPARE_RANK = 3;
/** How far the error may pass the tolerance when the rank is capped, before the run stops. */
const OVERRUN = 30;

/**
 * How many entries a compressed history may keep. The weights that link past and future form a Cauchy-like matrix,
 * whose rank is at most ln(16γ)·ln(4/tolerance)/π², with γ the cross-ratio of the two intervals of time.
 */
export function rankBound(mesh: Mesh, tolerance: number): number {
  const { steps, elapsed } = mesh;
  let crossRatio = 1;
  for (let step = 1; step < steps; step++) {
    const ahead = 1 - elapsed[step] / elapsed[steps];
    crossRatio = Math.max(crossRatio, (elapsed[step + 1] * ahead) / stepLength(mesh, step));
  }
  return Math.ceil((Math.log(16 * crossRatio) * Math.log(4 / tolerance)) / Math.PI ** 2) + SPARE_RANK;
}

/** The last level at or before the elapsed time `limit`, searching from level `low`. */
function lastLevelBy({ elapsed, steps }: Mesh, limit: number, low: number): number {
  for (let high = steps; low < high;) {
    const middle = Math.ceil((low + high) / 2);
    if (elapsed[middle] <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Steps from `first` to the last, spaced geometrically in time. Weights vary on the scale of their distance from
 * the present, so these steps stand for all the others.
 */
function sampleFuture(mesh: Mesh, first: number): number[] {
  const { elapsed, steps } = mesh;
  const sampled = [first];
  for (let level = first + 1; level < steps;) {
    const limit = elapsed[first] + SAMPLE_GROWTH * (elapsed[level] - elapsed[first]);
    level = lastLevelBy(mesh, limit, level + 1);
    sampled.push(level - 1);
  }
  return sampled;
}

/** Finds the entries that can stand for all of `entries` in every sum from `step` on. */
export function compress(
  { mesh, weight }: DiscreteDerivative,
  entries: readonly number[],
  step: number,
  tolerance: number,
  maxRank: number,
): Skeleton {
  const future = sampleFuture(mesh, step);
  const columns = entries.map(() => new Float64Array(future.length));
  future.forEach((later, row) => {
    let largest = 0;
    for (let k = 0; k < entries.length; k++) {
      columns[k][row] = weight(later, entries[k]);
      largest = Math.max(largest, Math.abs(columns[k][row]));
    }
    // Rows are scaled, columns are not: scaling those by what they have absorbed lets the shares grow without bound.
    if (largest > 0) for (const column of columns) column[row] /= largest;
  });
  const skeleton = findSkeleton(columns, tolerance, maxRank);
  if (skeleton.remainder > OVERRUN * tolerance) {
    throw new SolveError(
      'HistoryError',
      `at t = ${rounded(mesh.time(step))} the history of this mesh does not fit in ${maxRank} fields; ` +
        'set method.history to full, or let the step length change more gently',
    );
  }
  return skeleton;
}
