import type { Field, FieldExpression, Operation } from '../backend.js';
import { hasUnknowns } from '../equation/expression.js';
import { dampingSign, type Term } from '../equation/operators.js';
import { apply, times, ZERO } from '../equation/tree.js';
import type { Face } from '../schemes/coefficients.js';
import type { State } from '../schemes/state.js';
import type { AxisName, Region } from '../space/grid.js';

/** An expression that is valid right after the operations `before` it. */
export interface Applied {
  readonly before: readonly Operation[];
  readonly value: FieldExpression;
}

export interface Use {
  readonly source: Field;
  readonly region: Region;
  /** Whose boundary data counts. With `none` the source is a correction, which is zero on the fixed sides. */
  readonly data: 'all sides' | 'fixed sides' | 'none';
  /** A field for the result, which no other part of the same sum takes. */
  readonly result: () => Field;
}

/** Some terms of an equation that are applied together. */
export interface Part {
  readonly axes: readonly AxisName[];
  apply(use: Use): Applied;
}

/**
 * A term's coefficient, times its inner factor at a face. An estimate of the unknowns may overshoot, as it does ahead
 * of a front in a porous medium, so a factor that depends on them is kept from the sign that would be ill-posed.
 */
export function factorOf(
  { coefficients }: State,
  { coefficient, inner, operator }: Term,
  face?: Face,
): FieldExpression {
  const factor = times(coefficients.at(coefficient), coefficients.at(inner, face));
  const sign = dampingSign(operator);
  return sign !== 0 && hasUnknowns(coefficient, inner)
    ? apply(sign > 0 ? 'max' : 'min', factor, ZERO)
    : factor;
}

export function facesOf(axis: AxisName): [below: Face, above: Face] {
  return [
    { axis, offset: -1 },
    { axis, offset: 1 },
  ];
}
