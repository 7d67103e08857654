import type { BandedSolve, Field, FieldExpression, Operation, Scalar } from '../backend.js';
import { scalar } from '../equation/leaves.js';
import { constant, equals, minus, sum, times, ZERO } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';

/** Prepares the solve of (M − θμL)·target = source, for a correction. It may use up the source. */
export type LinearSolver = (source: Field, target: Field) => Operation;

type Tridiagonal = Pick<BandedSolve<FieldExpression>, 'lower' | 'upper' | 'scale'> & {
  leak: FieldExpression;
};

function tridiagonalOf(
  { locals, compacts, hasMass }: DiscreteOperator,
  decay: FieldExpression,
  scale: Scalar,
): Tridiagonal {
  if (!hasMass) {
    const [{ bands, isSymmetric }] = locals;
    return {
      lower: isSymmetric ? undefined : bands.lower,
      upper: bands.upper,
      leak: sum(bands.leak, decay),
      scale,
    };
  }
  const [mass, terms] = compacts[0].threePoint;
  const implicitness = scalar(scale);
  const [first, second] = [1, 2].map((k) =>
    minus(times(implicitness, minus(terms[k], times(decay, mass[k]))), mass[k]),
  );
  const [lower, upper] = [-0.5, 0.5].map((share) => sum(second, times(constant(share), first)));
  return { lower, upper, leak: times(implicitness, decay), scale: () => 1 };
}

/** Tridiagonal solves along the operator's one axis. `decay` is a further rate on the diagonal, and `weight` multiplies θμ. */
export function bandedSolver(
  operator: DiscreteOperator,
  decay: FieldExpression = ZERO,
  weight: Scalar = () => 1,
): LinearSolver {
  const {
    state,
    axes: [axis],
  } = operator;
  const { scale, ...bands } = tridiagonalOf(operator, decay, () => weight() * state.implicitness());
  const lower = bands.lower && state.coefficients.store(bands.lower);
  const upper = state.coefficients.store(bands.upper);
  const leak = equals(bands.leak, 0) ? undefined : state.coefficients.store(bands.leak);
  const system = { axis, ends: state.unknown.boundary.ends[axis], lower, upper, leak, scale };
  return (source, target) => state.backend.solveBanded({ ...system, source, target });
}
