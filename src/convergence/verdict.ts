// Whether a series of ever finer runs converges. Each unknown is judged by its own size.
import type { Precision } from '../backend/backend.js';
import { rounded } from '../errors.js';
import { maxNorm } from '../grid/norms.js';
import { measure, ofUnknown, type Outcome } from './study.js';

/** Below this order, doubling the resolution does not even take a fifth off the error. */
const LEAST_ORDER = 0.3;
/** Differences within this many times the tolerance of a solve are those of rounding. */
const NOISE = 10;

export interface Verdict {
  /** Unknown if there are too few runs for an order. */
  readonly converges: boolean | undefined;
  readonly text: string;
}

function judgeUnknown(runs: readonly Outcome[], name: string, { solveTolerance }: Precision): Verdict {
  const finest = runs[runs.length - 1];
  const { error, order } = measure(runs)[runs.length - 1];
  const share = error?.max ? error.max / Math.max(...[...finest.fields, ...finest.exact].map(maxNorm)) : 0;
  const from = finest.exact.length > 0 ? 'exact' : 'the run before';
  const distance = `the finest run differs from ${from} by ${share.toExponential(1)} of its size`;
  if (share <= NOISE * solveTolerance)
    return { converges: true, text: `${name} has converged to rounding: ${distance}` };
  if (!order)
    return { converges: undefined, text: `${name} needs one more run to show an order: ${distance}` };
  // Next to a steep layer at a side, the largest error may stay while the field converges.
  const converges = order.l2 >= LEAST_ORDER;
  return {
    converges,
    text: `${name} ${converges ? 'converges' : 'does not converge'}, at the order ${rounded(order.l2, 2)}: ${distance}`,
  };
}

export function judgeConvergence(
  runs: readonly Outcome[],
  names: readonly string[],
  precision: Precision,
): Verdict {
  const verdicts = names.map((name, index) => judgeUnknown(ofUnknown(runs, index), name, precision));
  const worst = [false, undefined, true].find((value) =>
    verdicts.some(({ converges }) => converges === value),
  );
  return { converges: worst, text: verdicts.map(({ text }) => text).join('; ') };
}
