import { toDotPath, type $strict, type $ZodLooseShape } from 'zod/v4/core';
import * as z from 'zod/mini';
import { ProblemError } from '../errors.js';
import { LIMITS } from './limits.js';

/** A number, or an expression as text. */
type Value = number | string;

type Condition = Value | { derivative: Value };
type Boundary = Condition | { left: Condition; right: Condition; bottom?: Condition; top?: Condition };
/** The same for every unknown, or one for each by its name. */
type PerUnknown<Given> = Given | Readonly<Record<string, Given>>;

/** A problem as users write it. docs/problems.md describes every key. */
export interface Problem {
  equation: string | readonly string[];
  parameters?: Readonly<Record<string, Value>>;
  domain: { x: readonly Value[]; y?: readonly Value[] };
  grid: Value | readonly Value[];
  initial: PerUnknown<Value>;
  boundary: PerUnknown<Boundary>;
  time: {
    start?: Value;
    end?: Value;
    steps?: Value;
    mesh?: 'graded' | 'uniform' | readonly Value[];
    grading?: Value;
  };
  method?: {
    time?: 'l1-2' | 'l1' | 'l2-1sigma';
    space?: 'centred' | 'weighted-grunwald' | 'grunwald';
    step?: 'implicit' | 'adi' | 'explicit';
    reaction?: 'extrapolated' | 'lagged' | 'implicit';
    history?: 'compressed' | 'full';
    tolerance?: Value;
    iterations?: Value;
  };
  exact?: PerUnknown<Value>;
}

export function isMapping(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function show(input: unknown): string {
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
const perUnknown = z.union(
  [value, z.record(z.string(), value)],
  expecting('a number or an expression, or one for each unknown by its name'),
);
const someEquations = expecting(
  `an equation such as "caputo(u, 0.5) = laplacian(u)", or a list of up to ${LIMITS.unknowns}`,
);

const schema = mapping(
  {
    equation: z.union(
      [
        z.string(),
        z.array(z.string()).check(z.minLength(1, someEquations), z.maxLength(LIMITS.unknowns, someEquations)),
      ],
      someEquations,
    ),
    parameters: z.optional(
      z.record(z.string(), value, expecting('names with values, such as { alpha: 0.5 }')),
    ),
    domain: mapping({ x: interval, y: z.optional(interval) }, 'intervals, such as { x: [0, 1], y: [0, 1] }'),
    grid: z.union(
      [value, z.array(value)],
      expecting('the number of intervals, or a list with one for each axis'),
    ),
    initial: perUnknown,
    // Which of its forms this has depends on the names of the unknowns, so `readBoundary` checks it.
    boundary: z.custom<Problem['boundary']>(
      (given: unknown) => given !== undefined,
      expecting('a boundary condition, such as 0'),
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
          space: choice('centred', 'weighted-grunwald', 'grunwald'),
          step: choice('implicit', 'adi', 'explicit'),
          reaction: choice('extrapolated', 'lagged', 'implicit'),
          history: choice('compressed', 'full'),
          tolerance: optionalValue,
          iterations: optionalValue,
        },
        'choices, such as { time: l1, step: adi }',
      ),
    ),
    exact: z.optional(perUnknown),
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
