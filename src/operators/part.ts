import type { Field, FieldExpression, Operation } from '../backend/backend.js';
import { hasUnknowns, variablesOf } from '../equation/expression.js';
import { dampingSign, type SpaceOperator, type Term } from '../equation/operators.js';
import { apply, constant, minus, ONE, over, sum, times, ZERO } from '../expression/tree.js';
import { spacing } from '../grid/grid.js';
import type { AxisName, Region } from '../grid/shape.js';
import type { Face } from './coefficients.js';
import type { Discretisation } from './discretisation.js';
import { Scratch } from './resources.js';

/** A source less its boundary value. A part needs it only until its own product is formed. */
export const LIFTED = new Scratch('lifted');

/** An expression that is valid right after the operations `before` it. */
export interface Applied {
  readonly before: readonly Operation[];
  readonly value: FieldExpression;
}

export interface Use {
  readonly source: Field;
  readonly region: Region;
  /** Whose boundary data counts. With `none` the source is a correction, which is zero on the Dirichlet sides. */
  readonly data: 'all sides' | 'Dirichlet sides' | 'none';
  /** A field for the result, which no other part of the same sum takes. */
  readonly result: () => Field;
}

/** Some terms of an equation that are applied together. */
export interface OperatorPart {
  readonly axes: readonly AxisName[];
  apply(use: Use): Applied;
}

/** 2ab/(a + b), and 0 unless the two have one sign. */
function harmonicMean(a: FieldExpression, b: FieldExpression): FieldExpression {
  const agree = apply('>', times(apply('sign', a), apply('sign', b)), ZERO);
  const total = sum(times(agree, sum(a, b)), minus(ONE, agree));
  return times(times(agree, a), over(times(constant(2), b), total));
}

/**
 * A term's inner factor at a face. Each node's data holds up to the face, so the two halves of the interval conduct in
 * series. Both nodes take the halves in the same order, and so agree on their flux to the last bit.
 */
export function innerAt(
  { coefficients, formulas }: Discretisation,
  { inner }: Term,
  face?: Face,
): FieldExpression {
  if (!face || formulas.faces === 'arithmetic' || !variablesOf(inner).has('data'))
    return coefficients.at(inner, face);
  const [own, next] = (['own', 'next'] as const).map((data) => coefficients.at(inner, { ...face, data }));
  return face.offset > 0 ? harmonicMean(own, next) : harmonicMean(next, own);
}

/**
 * A term's coefficient, times its inner factor at a face. An estimate of the unknowns may overshoot, as it does ahead
 * of a front in a porous medium, so a factor that depends on them is kept from the sign that would be ill-posed.
 */
export function factorOf(space: Discretisation, term: Term, face?: Face): FieldExpression {
  const { coefficient, inner, operator } = term;
  const factor = times(space.coefficients.at(coefficient), innerAt(space, term, face));
  const sign = dampingSign(operator);
  return sign !== 0 && hasUnknowns(coefficient, inner)
    ? apply(sign > 0 ? 'max' : 'min', factor, ZERO)
    : factor;
}

/** 1/h^order, which turns a term's factor into a rate. Only rates are stored, since a factor may be out of float32's range. */
export function perCell(
  { backend }: Pick<Discretisation, 'backend'>,
  { axes, order }: SpaceOperator,
): number {
  return spacing(backend.grid[axes[0]]) ** -order;
}

/** A term's factor over h^order, as of the last refresh. */
export function rateOf(space: Discretisation, term: Term, face?: Face): FieldExpression {
  return space.coefficients.hold(times(constant(perCell(space, term.operator)), factorOf(space, term, face)));
}

export function facesOf(axis: AxisName): [below: Face, above: Face] {
  return [
    { axis, offset: -1 },
    { axis, offset: 1 },
  ];
}
