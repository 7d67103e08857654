import type { Equation, RightSide } from '../equation/equation.js';
import { evaluate } from '../equation/expression.js';
import type { Scope } from '../equation/scope.js';
import { ProblemError } from '../errors.js';
import { constant, times } from '../expression/tree.js';
import { spacing, type Grid } from '../grid/grid.js';
import { stepLength, type Mesh } from '../time/mesh.js';
import type { Problem } from './schema.js';

const NONSTANDARD = { time: '1 - exp(-dt)', space: 'sinh(h)' };

export function denominatorsOf({ method }: Problem): { time?: number | string; space?: number | string } {
  const given = method?.denominators ?? 'standard';
  return given === 'standard' ? {} : given === 'nonstandard' ? NONSTANDARD : given;
}

/**
 * Mickens's denominators: a difference of order p is divided by φ(step)^p in place of step^p. On equal steps that
 * only changes each term's factor.
 */
export function withDenominators(
  equation: Equation,
  problem: Problem,
  scope: Scope,
  grid: Grid,
  mesh: Mesh,
): Equation {
  const given = denominatorsOf(problem);
  function stretch(kind: 'time' | 'space', step: number, order: number): number {
    const [text, key, name] = [given[kind], `method.denominators.${kind}`, kind === 'time' ? 'dt' : 'h'];
    if (text === undefined) return 1;
    const denominator = evaluate(scope.expression(text, key, new Map([[name, 't']])), { t: step });
    if (denominator > 0 && denominator < Infinity) return (step / denominator) ** order;
    throw new ProblemError(key, `it must be positive and finite, but is ${denominator} at ${name} = ${step}`);
  }

  const inTime = (order: number): number => stretch('time', stepLength(mesh, 0), order);
  const inSpace = ({ terms }: RightSide): RightSide['terms'] =>
    terms.map((term) => {
      const [factor, ...others] = term.operator.axes.map((axis) =>
        stretch('space', spacing(grid[axis]), term.operator.order),
      );
      if (others.some((other) => Math.abs(factor / other - 1) > 1e-12))
        throw new ProblemError(
          'method.denominators',
          `${term.name} takes them only with equal spacing along all axes`,
        );
      return { ...term, coefficient: times(constant(factor), term.coefficient) };
    });

  return {
    ...equation,
    derivatives: equation.derivatives.map((own) => ({
      ...own,
      coefficient: own.coefficient * inTime(own.order),
    })),
    terms: inSpace(equation),
    rl: equation.rl.map((own) => ({
      ...own,
      terms: inSpace(own),
      factor: times(constant(inTime(own.order)), own.factor),
    })),
  };
}
