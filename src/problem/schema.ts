import { toDotPath, type $strict, type $ZodLooseShape } from 'zod/v4/core';
import * as z from 'zod/mini';
import { ProblemError } from '../errors.js';

/** A number, or an expression as text. */
type Value = number | string;

/** A problem as users write it. docs/problems.md describes every key. */
export interface Problem {
  equation: string;
  parameters?: Readonly<Record<string, Value>>;
  domain: { x: readonly Value[]; y?: readonly Value[] };
  grid: Value | readonly Value[];
  initial: Value;
  boundary: Value | { left: Value; right: Value; bottom?: Value; top?: Value };
  time: {
    start?: Value;
    end?: Value;
    steps?: Value;
    mesh?: 'graded' | 'uniform' | readonly Value[];
    grading?: Value;
  };
  method?: {
    time?: 'l1-2' | 'l1' | 'l2-1sigma';
    step?: 'implicit' | 'adi' | 'explicit';
    reaction?: 'extrapolated' | 'lagged';
    history?: 'compressed' | 'full';
  };
  exact?: Value;
}

function show(input: unknown): string {
  if (typeof input === 'string') return JSON.stringify(input.length > 40 ? `${input.slice(0, 40)}…` : input);
  if (Array.isArray(input)) return `a list of ${input.length}`;
  if (input === null) return 'nothing';
  return typeof input === 'object'
    ? 'a mapping'
    : typeof input === 'number'
      ? String(input)
      : `a ${typeof input}`;
}

/** Words every refusal of a schema as "expected …". */
function expecting(what: string): { error: (issue: { input?: unknown }) => string } {
  return {
    error: ({ input }) =>
      input === undefined ? `missing; expected ${what}` : `expected ${what}, but got ${show(input)}`,
  };
}

function mapping<Shape extends $ZodLooseShape>(shape: Shape, what: string): z.ZodMiniObject<Shape, $strict> {
  const unknownKey = `unknown key; the keys here are ${Object.keys(shape).join(', ')}`;
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? unknownKey : expecting(what).error(issue)),
  });
}

function choice<const Name extends string>(...names: Name[]): z.ZodMiniOptional<z.ZodMiniType<Name>> {
  return z.optional(z.enum(names, expecting(`one of ${names.join(', ')}`)));
}

const value = z.union([z.number(), z.string()], expecting('a number or an expression'));
const optionalValue = z.optional(value);
const anInterval = expecting('two ends, such as [0, 1]');
const interval = z.array(value, anInterval).check(z.length(2, anInterval));
const dirichlet = z.union(
  [z.number(), z.string()],
  expecting('a Dirichlet value: a number or an expression'),
);
const sides = mapping(
  { left: dirichlet, right: dirichlet, bottom: z.optional(dirichlet), top: z.optional(dirichlet) },
  'a Dirichlet value for each side',
);

const schema = mapping(
  {
    equation: z.string(expecting('one equation as text, such as "caputo(u, 0.5) = laplacian(u)"')),
    parameters: z.optional(
      z.record(z.string(), value, expecting('names with values, such as { alpha: 0.5 }')),
    ),
    domain: mapping({ x: interval, y: z.optional(interval) }, 'intervals, such as { x: [0, 1], y: [0, 1] }'),
    grid: z.union(
      [value, z.array(value)],
      expecting('the number of intervals, or a list with one for each axis'),
    ),
    initial: value,
    boundary: z.union(
      [dirichlet, sides],
      expecting(
        'a Dirichlet value (a number or an expression), or one for each of left, right, bottom and top',
      ),
    ),
    time: mapping(
      {
        start: optionalValue,
        end: optionalValue,
        steps: optionalValue,
        mesh: z.optional(
          z.union(
            [z.enum(['graded', 'uniform']), z.array(value)],
            expecting('graded, uniform or a list of times'),
          ),
        ),
        grading: optionalValue,
      },
      'an end and a number of steps, such as { end: 1, steps: 256 }',
    ),
    method: z.optional(
      mapping(
        {
          time: choice('l1-2', 'l1', 'l2-1sigma'),
          step: choice('implicit', 'adi', 'explicit'),
          reaction: choice('extrapolated', 'lagged'),
          history: choice('compressed', 'full'),
        },
        'choices, such as { time: l1, step: adi }',
      ),
    ),
    exact: optionalValue,
  },
  'a mapping with equation, domain, grid, initial, boundary and time',
);

export const PROBLEM_KEYS = Object.keys(schema.shape);

/** Checks that `input` has the keys and types of a problem. What they mean is checked by `buildModel`. */
export function checkShape(input: unknown): Problem {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  // A misspelt key also leaves the right one missing, and the misspelling is the more useful news.
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  throw new ProblemError(toDotPath(path) || 'problem', issue.message);
}
