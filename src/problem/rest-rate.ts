import { mapSummands } from '../equation/affine.js';
import type { Equation } from '../equation/equation.js';
import { variable, type Expression } from '../equation/expression.js';
import { constant, isConstant, ONE, sum, times, ZERO } from '../expression/tree.js';
import type { Method } from './method.js';

/** An expression as rate·unknown + rest, where the rate gathers its terms that are a constant times the unknown. */
function splitRate(expression: Expression, unknown: number): [rate: Expression, rest: Expression] {
  const isUnknown = (part: Expression): boolean => part.kind === 'variable' && part.name === unknown;
  return [
    mapSummands(
      expression,
      (part) => (isUnknown(part) ? ONE : undefined),
      () => ZERO,
    ),
    mapSummands(
      expression,
      (part) => (isUnknown(part) ? ZERO : undefined),
      (part) => part,
    ),
  ];
}

/**
 * At rest a tempered derivative is λ^α·u, and that part is taken at the new level. Hydrologists subtract it. Unless the
 * two cancel before either is discretised, their difference swamps what is left when λτ is large.
 */
export function withRestRate(
  equation: Equation,
  index: number,
  method: Method,
): Equation & { restRate: number } {
  const whole = method.interpolatesScaled
    ? 0
    : equation.derivatives.reduce(
        (total, { coefficient, tempering, order }) => total + coefficient * tempering ** order,
        0,
      );
  const [rate, rest] = whole > 0 ? splitRate(equation.forcing, index) : [ZERO, ZERO];
  if (!isConstant(rate) || rate.value <= 0) return { ...equation, restRate: whole };
  const excess = Math.abs(rate.value - whole) < 1e-14 * whole ? 0 : rate.value - whole;
  const forcing = sum(rest, times(constant(Math.max(0, excess)), variable(index)));
  return { ...equation, forcing, restRate: Math.max(0, -excess) };
}

/**
 * Where λ^α·u is subtracted, what is given at the start or in a jump grows by up to 1/α within the time 1/λ, and keeps
 * that gain. This is that time, for the quickest of some equations, or infinity if there is no such layer.
 */
export function layerTime(equations: readonly Equation[], method: Method): number {
  const layers = equations.map((equation, index) => {
    const isSubtracted = withRestRate(equation, index, method).forcing !== equation.forcing;
    return isSubtracted ? 1 / Math.max(...equation.derivatives.map(({ tempering }) => tempering)) : Infinity;
  });
  return Math.min(...layers);
}

/** A first step of about a layer's length misses its gain by up to a tenth. The error falls in proportion to their ratio, either way. */
export function isLayerFelt(layer: number, firstStep: number, most = 1000): boolean {
  return firstStep > layer / most && firstStep < layer * most;
}
