import { ProblemError } from '../errors.js';
import type { AxisName } from '../space/grid.js';
import { variablesOf, type Expression } from './expression.js';
import type { Scope } from './scope.js';
import { collectTerms, type Term } from './terms.js';
import { constant, isConstant, times } from './tree.js';

/** coefficient·caputo(u, order), with a positive coefficient. */
export interface TimeDerivative {
  readonly order: number;
  readonly coefficient: number;
}

/** Σ derivatives = diffusivity.x·u_xx + diffusivity.y·u_yy + forcing. */
export interface Equation {
  readonly derivatives: readonly TimeDerivative[];
  readonly diffusivity: Readonly<Record<AxisName, number>>;
  /** Reaction and source together. */
  readonly forcing: Expression;
}

interface Total {
  readonly first: Term;
  readonly value: number;
}

function constantCoefficient({ coefficient, at }: Term): number {
  if (!isConstant(coefficient)) {
    const names = [...variablesOf(coefficient)].join(' and ');
    throw new ProblemError(
      at,
      `this version needs a constant factor in front of an operator, but this one depends on ${names}`,
    );
  }
  if (!Number.isFinite(coefficient.value))
    throw new ProblemError(at, `the factor of this operator is ${coefficient.value}`);
  return coefficient.value;
}

/** Adds up the coefficients of equal operators, and drops those that come to zero. */
function addLikeTerms(terms: readonly Term[]): Total[] {
  const totals = new Map<string, Total>();
  for (const term of terms) {
    const key = JSON.stringify(term.operator);
    const { first, value } = totals.get(key) ?? { first: term, value: 0 };
    totals.set(key, { first, value: value + constantCoefficient(term) });
  }
  return [...totals.values()].filter(({ value }) => value !== 0);
}

export function readEquation(text: string, scope: Scope, axes: readonly AxisName[]): Equation {
  const { terms, rest } = collectTerms(text, scope, axes);
  const totals = addLikeTerms(terms);
  const leading = totals.find(({ first }) => first.operator.kind === 'caputo');
  if (!leading)
    throw new ProblemError('equation', 'the time derivative has the factor 0, so nothing evolves');
  // Whichever side the user wrote them on, the time derivatives go to the left with a positive sign.
  const sign = -Math.sign(leading.value);

  const derivatives: TimeDerivative[] = [];
  const diffusivity = { x: 0, y: 0 };
  for (const { first, value } of totals) {
    const { operator, at } = first;
    if (operator.kind === 'caputo') {
      if (sign * value > 0)
        throw new ProblemError(at, 'time derivatives on one side must all have the same sign');
      derivatives.push({ order: operator.order, coefficient: -sign * value });
    } else if (operator.kind === 'second') {
      if (sign * value < 0) {
        throw new ProblemError(
          at,
          `the diffusivity is ${sign * value}, and backward diffusion is ill-posed; check the sign`,
        );
      }
      diffusivity[operator.axis] = sign * value;
    } else {
      throw new ProblemError(
        at,
        `this version has no drift: d${operator.axis} can only stand in a flux form such as dx(K*dx(u))`,
      );
    }
  }
  return { derivatives, diffusivity, forcing: times(constant(sign), rest) };
}
