import type { Choice } from '../problem/choices.js';
import {
  grunwaldWeights,
  leadingParabolaWeights,
  linearWeights,
  lubichWeights,
  trailingParabolaWeights,
  type Weights,
} from './weights.js';

export interface TimeFormula {
  /** The order of convergence in time, on solutions that are smooth in time. */
  accuracy(order: number, theta: number): number;
  /** How far through each step the equation is imposed. */
  fraction(order: number, theta: number): number;
  readonly weights: Weights;
  /** The formula for rl terms that goes with it. */
  readonly rl: Choice<'rl'>;
  readonly needsEqualSteps?: true;
  /** Whether it serves only derivatives of order 1. */
  readonly isClassical?: true;
}

const AT_THE_END = { fraction: () => 1 };
const ONE_STEP = { weights: linearWeights, rl: 'rectangle', isClassical: true } as const;

export const TIME_FORMULAS: Readonly<Record<Choice<'time'>, TimeFormula>> = {
  'l1-2': {
    ...AT_THE_END,
    accuracy: (order) => 3 - order,
    weights: trailingParabolaWeights,
    rl: 'damped-trapezoid',
  },
  l1: { ...AT_THE_END, accuracy: (order) => 2 - order, weights: linearWeights, rl: 'rectangle' },
  'l2-1sigma': {
    // The derivative is of order 3 − order, but the right side is interpolated linearly to σ.
    accuracy: () => 2,
    fraction: (order) => 1 - order / 2,
    weights: leadingParabolaWeights,
    rl: 'rectangle',
  },
  grunwald: {
    ...AT_THE_END,
    accuracy: () => 1,
    weights: grunwaldWeights,
    rl: 'grunwald',
    needsEqualSteps: true,
  },
  lubich: { ...AT_THE_END, accuracy: () => 2, weights: lubichWeights, rl: 'lubich', needsEqualSteps: true },
  // It acts on the equation's integral form, in which the derivative is of order 1. See problem/integral-form.ts.
  trapezoid: { ...AT_THE_END, accuracy: () => 2, weights: linearWeights, rl: 'trapezoid' },
  euler: { ...ONE_STEP, ...AT_THE_END, accuracy: () => 1 },
  'crank-nicolson': { ...ONE_STEP, accuracy: () => 2, fraction: () => 1 / 2 },
  theta: { ...ONE_STEP, accuracy: (_, theta) => (theta === 1 / 2 ? 2 : 1), fraction: (_, theta) => theta },
};
