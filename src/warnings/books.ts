// What the monitor of a run records of each unknown, for the warnings to judge.

export const BOOKS = [
  'peak',
  'size',
  'last',
  'worst',
  'worstAt',
  'drift',
  'sawtooth',
  'unstableAt',
  'outrunAt',
] as const;

/**
 * `size` is an unknown's distance from its baseline, and `peak` the largest so far. `last` is the latest second
 * difference, `worst` the largest that no rough start explains, and `drift` the error that those add up to where nothing
 * damps it. `sawtooth` is the latest amplitude of one. The others are the numbers of steps, from 1, or else 0.
 */
export type Books = Readonly<Record<(typeof BOOKS)[number], number>>;
