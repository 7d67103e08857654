import type { Expression } from '../equation/expression.js';
import { ProblemError } from '../errors.js';
import { didYouMean, findName, findWord } from '../spelling.js';
import { isMapping } from './schema.js';

/** An expression, and the key that it came from. */
export interface Keyed {
  readonly key: string;
  readonly value: Expression;
}

/** Splits what a key gives among the unknowns: a mapping by their names, or else the same for all. */
export function perUnknown<Given>(
  given: Given | Readonly<Record<string, Given>>,
  key: string,
  names: readonly string[],
  { isKeyed = isMapping(given), fallback }: { isKeyed?: boolean; fallback?: Given } = {},
): [Given, string][] {
  if (!isKeyed) return names.map(() => [given as Given, key]);
  const byName = new Map<string, Given>();
  for (const [written, value] of Object.entries(given as Record<string, Given>)) {
    const name = findName(written, names) ?? findWord(written, names);
    if (name === undefined)
      throw new ProblemError(
        `${key}.${written}`,
        `there is no such unknown; ${didYouMean(written, names)}the equations have ${names.join(', ')}`,
      );
    if (byName.has(name)) throw new ProblemError(`${key}.${written}`, `${name} is given twice; keep one`);
    byName.set(name, value);
  }
  return names.map((name) => {
    const value = byName.has(name) ? byName.get(name) : fallback;
    if (value === undefined) throw new ProblemError(`${key}.${name}`, 'missing; each unknown needs one');
    return [value, `${key}.${name}`];
  });
}
