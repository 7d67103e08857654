import type { Scope } from '../equation/scope.js';
import { ProblemError } from '../errors.js';

/** A whole number in a range. An expression such as `1/0.1^2` may miss it by rounding. */
export function readCount(
  value: number | string,
  key: string,
  scope: Scope,
  [least, most]: [number, number],
): number {
  const number = scope.number(value, key);
  const count = Math.round(number);
  if (Math.abs(number - count) <= 1e-12 * count && count >= least && count <= most) return count;
  throw new ProblemError(key, `expected a whole number from ${least} to ${most}, but got ${number}`);
}
