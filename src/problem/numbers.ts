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

/** A number above 0 and below `limit`. */
export function readPositive(value: number | string, key: string, scope: Scope, limit = Infinity): number {
  const number = scope.number(value, key);
  if (number > 0 && number < limit) return number;
  const wanted = limit === Infinity ? 'a positive number' : `a number between 0 and ${limit}`;
  throw new ProblemError(key, `expected ${wanted}, but got ${number}`);
}
