import type { Expression } from '../equation/expression.js';
import { ProblemError } from '../errors.js';
import { isMapping } from './schema.js';

/** An expression, and the key that it came from. */
export interface Keyed {
  readonly key: string;
  readonly value: Expression;
}

/** Splits what a key gives among the unknowns: a mapping by their names, or else the same for all. */
export function share<Given>(
  given: Given | Readonly<Record<string, Given>>,
  key: string,
  names: readonly string[],
  { isKeyed = isMapping(given), fallback }: { isKeyed?: boolean; fallback?: Given } = {},
): [Given, string][] {
  if (!isKeyed) return names.map(() => [given as Given, key]);
  const byName = new Map(Object.entries(given as Record<string, Given>));
  const stray = [...byName.keys()].find((name) => !names.includes(name));
  if (stray !== undefined)
    throw new ProblemError(
      `${key}.${stray}`,
      `there is no such unknown; the equations have ${names.join(', ')}`,
    );
  return names.map((name) => {
    const value = byName.has(name) ? byName.get(name) : fallback;
    if (value === undefined) throw new ProblemError(`${key}.${name}`, 'missing; each unknown needs one');
    return [value, `${key}.${name}`];
  });
}
