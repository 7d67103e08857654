/*
 * The Riemann-Liouville derivative of y is dJ/dt, where J is the fractional integral of y. And J is the Caputo
 * derivative, of the same order, of ∫y. So each formula here gives J at the end of a step as weights on the entries
 * τ·y, where y is as each step took it.
 */
import { caputoKernel } from './kernel.js';
import { isFresh } from './mesh.js';
import type { Timeline } from './timeline.js';
import { grunwaldWeights, l1Weights, lubichWeights, type Weights } from './weights.js';

export interface IntegralFormula {
  readonly weights: Weights;
  /** The factor of y at the very start in J at a level, if there is one. */
  readonly ofStart?: (order: number, line: Timeline, theta: number) => (level: number) => number;
  /** Whether it takes equal steps, and is made for the plain difference of J rather than for J itself. */
  readonly isConvolution?: true;
  /** Whether it interpolates y between the ends of the steps, so that each step must take y there. */
  readonly needsLevels?: true;
}

/** The sum reaches back to level 0, which no step has taken in full. */
function convolution(weights: Weights): IntegralFormula {
  return {
    weights,
    isConvolution: true,
    ofStart(order, line, theta) {
      const weight = weights(order, line);
      return (level) => theta * line.length(0) * weight(level, 0);
    },
  };
}

/** The integral, up to the end of `step`, of the kernel times the ramp that falls from 1 to 0 over an interval. */
function fallingRamp(
  order: number,
  line: Timeline,
): (step: number, interval: number, later: number) => number {
  const kernel = caputoKernel(order);
  return (step, interval, later) => {
    const [gap, length] = [line.gap(step, interval) + later, line.length(interval)];
    return (length * kernel.mean(gap, length) - kernel.firstMoment(gap, length)) / 2;
  };
}

/** y is linear on each interval, but constant on those that have no value at their beginning. */
function trapezoidWeights(lacksValue: (line: Timeline, interval: number) => boolean): Weights {
  return (order, line) => {
    const [constant, falling] = [l1Weights(order, line), fallingRamp(order, line)];
    const ramp = (step: number, interval: number, later: number): number =>
      interval > step || lacksValue(line, interval) ? 0 : falling(step, interval, later);
    return (step, entry, later = 0) =>
      constant(step, entry, later) +
      (ramp(step, entry + 1, later) - ramp(step, entry, later)) / line.length(entry);
  };
}

const ROWS = {
  // Never forming y on fresh data keeps rough data from ringing.
  'damped-trapezoid': {
    weights: trapezoidWeights(({ mesh }, interval) => isFresh(mesh, interval)),
    needsLevels: true,
  },
  trapezoid: {
    weights: trapezoidWeights(({ mesh }, interval) => interval > 0 && isFresh(mesh, interval)),
    needsLevels: true,
    ofStart(order, line) {
      const falling = fallingRamp(order, line);
      return (level) => (level === 0 ? 0 : falling(level - 1, 0, 0));
    },
  },
  rectangle: { weights: l1Weights },
  grunwald: convolution(grunwaldWeights),
  lubich: convolution(lubichWeights),
} satisfies Record<string, IntegralFormula>;

export type IntegralFormulaName = keyof typeof ROWS;
export const INTEGRAL_FORMULAS: Readonly<Record<IntegralFormulaName, IntegralFormula>> = ROWS;
