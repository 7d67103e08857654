import type { Equation } from '../equation/equation.js';
import { variable, type Expression } from '../equation/expression.js';
import { apply, constant, isConstant, sum, times, ZERO } from '../equation/tree.js';
import type { Method } from './method.js';

/** An expression as rate·unknown + rest, where the rate gathers its terms that are a constant times the unknown. */
function splitRate(expression: Expression, unknown: number): [rate: Expression, rest: Expression] {
  if (expression.kind === 'variable' && expression.name === unknown) return [constant(1), ZERO];
  if (expression.kind !== 'apply') return [ZERO, expression];
  const { name, args } = expression;
  const isScaling = (name === '*' && args.some(isConstant)) || (name === '/' && isConstant(args[1]));
  if (!isScaling && !['+', '-', 'unary -'].includes(name)) return [ZERO, expression];
  const parts = args.map((arg) => (isScaling && isConstant(arg) ? [arg, arg] : splitRate(arg, unknown)));
  const [rate, rest] = [0, 1].map((side) => apply(name, ...parts.map((part) => part[side])));
  return [rate, rest];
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
