import type { Scope } from '../equation/scope.js';
import { ProblemError } from '../errors.js';
import { TIME_FORMULAS } from '../time/formulas.js';
import type { CHOICES, Choice } from './choices.js';
import { LIMITS } from './limits.js';
import { readCount, readPositive } from './numbers.js';
import type { Problem } from './schema.js';

type Given = NonNullable<Problem['method']>;

export interface Method extends Readonly<{ [Key in keyof typeof CHOICES]: Choice<Key> }> {
  /** The share of the new level, for the formula `theta`. */
  readonly theta: number;
  /** Whether `tempered` interpolates e^(λt)·u, as the published formulas do, rather than u. */
  readonly interpolatesScaled: boolean;
  readonly history: 'compressed' | 'full' | 'window';
  /** How far back the memory reaches. */
  readonly window: number;
  /** Where these are not set, the backend and the solver have defaults. */
  readonly tolerance?: number;
  readonly iterations?: number;
}

export function isSplit({ step }: Method): boolean {
  return step !== 'implicit' && step !== 'explicit';
}

export function isCompact({ stencil }: Pick<Method, 'stencil'>): boolean {
  return stencil !== 'central' && stencil !== 'skew';
}

function defaultTime({ theta, step }: Given): Choice<'time'> {
  if (theta !== undefined) return 'theta';
  return step === 'peaceman-rachford' ? 'crank-nicolson' : step === 'lod' ? 'l1' : 'l1-2';
}

function readTheta({ theta: given, step }: Given, time: Choice<'time'>, scope: Scope): number {
  if (time !== 'theta') {
    if (given === undefined) return 1;
    throw new ProblemError(
      'method.theta',
      `method.time is ${time}, which has no theta; remove one of the two`,
    );
  }
  if (given === undefined)
    throw new ProblemError('method.theta', 'missing; expected the share of the new level, from 0 to 1');
  const theta = scope.number(given, 'method.theta');
  if (!(theta >= 0 && theta <= 1))
    throw new ProblemError(
      'method.theta',
      `expected the share of the new level, from 0 to 1, but got ${theta}`,
    );
  if (theta > 0 && step === 'explicit')
    throw new ProblemError(
      'method.theta',
      'the explicit step has no share of the new level; remove method.step',
    );
  return theta;
}

export function readMethod({ method = {} }: Problem, scope: Scope, isFormat1 = false): Method {
  const { time = defaultTime(method), history = 'compressed', tolerance, iterations } = method;
  const theta = readTheta(method, time, scope);
  const step = theta === 0 ? 'explicit' : (method.step ?? 'implicit');
  const usualRl = TIME_FORMULAS[time].rl;
  return {
    time,
    theta,
    interpolatesScaled: isFormat1 || method.time !== undefined || !!TIME_FORMULAS[time].isClassical,
    step,
    rl: method.rl ?? (step === 'explicit' && usualRl === 'damped-trapezoid' ? 'rectangle' : usualRl),
    space: method.space ?? 'centred',
    stencil: method.stencil ?? 'central',
    faces: method.faces ?? 'harmonic',
    drift: method.drift ?? 'central',
    reaction: method.reaction ?? 'auto',
    stability: method.stability ?? 'enforce',
    history: typeof history === 'object' ? 'window' : history,
    window:
      typeof history === 'object' ? readPositive(history.window, 'method.history.window', scope) : Infinity,
    tolerance: tolerance === undefined ? undefined : readPositive(tolerance, 'method.tolerance', scope, 1),
    iterations:
      iterations === undefined
        ? undefined
        : readCount(iterations, 'method.iterations', scope, [1, LIMITS.iterations]),
  };
}
