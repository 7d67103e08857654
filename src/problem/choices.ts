import { SPACE_CHOICES } from '../space/formulas.js';
import { TIME_FORMULAS } from '../time/formulas.js';
import { INTEGRAL_FORMULAS } from '../time/integrals.js';
import { REACTIONS } from './reactions.js';
import { STEPS } from './steps.js';

function namesOf<Name extends string>(table: Readonly<Record<Name, unknown>>): readonly [Name, ...Name[]] {
  return Object.keys(table) as [Name, ...Name[]];
}

/** The names that keys under `method` take. docs/methods.md describes them. */
export const CHOICES = {
  time: namesOf(TIME_FORMULAS),
  rl: namesOf(INTEGRAL_FORMULAS),
  ...SPACE_CHOICES,
  step: namesOf(STEPS),
  reaction: namesOf(REACTIONS),
  stability: ['enforce', 'ignore'],
} as const;

export type Choice<Key extends keyof typeof CHOICES> = (typeof CHOICES)[Key][number];
