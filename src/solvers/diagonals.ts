import type { FieldExpression } from '../backend.js';
import { linearise } from '../equation/derivative.js';
import { scalar } from '../equation/leaves.js';
import { dampingSign, type Term } from '../equation/operators.js';
import { apply, constant, isConstant, ONE, over, sum, times } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { facesOf } from '../operators/part.js';
import type { State } from '../schemes/state.js';
import type { AxisName } from '../space/grid.js';
import { symbolOf } from '../space/stencils.js';

/** An axis counts as stiff once it adds this much to the diagonal. */
const STIFF = 20;

/** The sizes of what makes up a matrix 1 − θμ·(L − decay), at each node or on average. */
export interface Sizes {
  /** For each term, its factor outside its derivatives, with the sign that damps. */
  readonly outer: readonly FieldExpression[];
  /** For each term, its factor inside them. */
  readonly inner: readonly FieldExpression[];
  readonly decay: FieldExpression;
}

function outerSize({ coefficients }: State, { coefficient, inner, operator }: Term): FieldExpression {
  if (isConstant(coefficient) && isConstant(inner)) return coefficient;
  return coefficients.hold(
    times(constant(dampingSign(operator) || 1), apply('abs', coefficients.at(coefficient))),
  );
}

function innerSize({ coefficients, index }: State, { inner, operator }: Term): FieldExpression {
  const factor = operator.kind === 'transport' ? linearise(inner, index).slope : inner;
  const onFaces = facesOf(operator.axes[0]).map((face) => apply('abs', coefficients.at(factor, face)));
  return coefficients.hold(times(constant(0.5), sum(...onFaces)));
}

export function localSizes({ state, terms }: DiscreteOperator, decay: FieldExpression): Sizes {
  return {
    outer: terms.map((term) => outerSize(state, term)),
    inner: terms.map((term) => innerSize(state, term)),
    decay,
  };
}

/** What the terms along one axis, or all terms, add to the diagonal: half of what they add to the roughest mode. */
function stiffness(
  { state, terms }: DiscreteOperator,
  { outer, inner }: Sizes,
  axis?: AxisName,
): FieldExpression {
  const { grid, method } = state.workspace.model;
  const rates = terms.flatMap(({ operator }, k) => {
    if (axis && !operator.axes.includes(axis)) return [];
    const [peak] = symbolOf(operator, method.space, grid)({ x: Math.PI, y: Math.PI });
    return [times(constant(Math.abs(peak) / 2), times(apply('abs', outer[k]), inner[k]))];
  });
  return times(scalar(state.implicitness), sum(...rates));
}

export function diagonal(operator: DiscreteOperator, sizes: Sizes): FieldExpression {
  return sum(ONE, stiffness(operator, sizes), times(scalar(operator.state.implicitness), sizes.decay));
}

/**
 * The diagonal, but with all axes that are stiff on average counted alike. A mode that is rough along one axis sees
 * that axis alone, so scaling a row by the stiffer axis would spoil the modes of the other.
 */
export function balancedDiagonal(operator: DiscreteOperator, sizes: Sizes, mean: Sizes): FieldExpression {
  const byAxis = operator.axes.map((axis) =>
    over(stiffness(operator, sizes, axis), sum(ONE, over(stiffness(operator, mean, axis), constant(STIFF)))),
  );
  const forDecay = over(diagonal(operator, sizes), sum(ONE, stiffness(operator, sizes)));
  return times(sum(ONE, ...byAxis), forDecay);
}
