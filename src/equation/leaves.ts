import type { FieldExpression, Scalar } from '../backend.js';
import type { AxisName } from '../space/grid.js';

export function scalar(value: Scalar): FieldExpression<never> {
  return { kind: 'scalar', value };
}

export function valueOf<F>(field: F): FieldExpression<F> {
  return { kind: 'field', field };
}

export function secondDifference<F>(field: F, axis: AxisName): FieldExpression<F> {
  return { kind: 'secondDifference', field, axis };
}
