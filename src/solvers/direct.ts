import {
  sequence,
  type BandedSolve,
  type Field,
  type FieldExpression,
  type Operation,
  type Scalar,
} from '../backend.js';
import { isUniform } from '../equation/expression.js';
import { scalar } from '../equation/leaves.js';
import { constant, equals, minus, sum, times, ZERO } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { tabulate } from '../space/grid.js';
import { waveRate } from '../space/stencils.js';
import { modalInverse } from './modal.js';

/** Prepares the solve of (M − θμL)·target = source, for a correction. It may use up the source. */
export type LinearSolver = (source: Field, target: Field) => Operation;

type Tridiagonal = Pick<BandedSolve<FieldExpression>, 'lower' | 'upper' | 'scale'> & {
  leak: FieldExpression;
};

function tridiagonalOf(
  { state, locals, compacts, hasMass }: DiscreteOperator,
  decay: FieldExpression,
): Tridiagonal {
  if (!hasMass) {
    const [{ bands, isSymmetric }] = locals;
    return {
      lower: isSymmetric ? undefined : bands.lower,
      upper: bands.upper,
      leak: sum(bands.leak, decay),
      scale: state.implicitness,
    };
  }
  const [mass, terms] = compacts[0].threePoint;
  const implicitness = scalar(state.implicitness);
  const [first, second] = [1, 2].map((k) =>
    minus(times(implicitness, minus(terms[k], times(decay, mass[k]))), mass[k]),
  );
  const [lower, upper] = [-0.5, 0.5].map((share) => sum(second, times(constant(share), first)));
  return { lower, upper, leak: times(implicitness, decay), scale: () => 1 };
}

/** Tridiagonal solves along the operator's one axis. `decay` is a further rate on the diagonal. */
export function bandedSolver(operator: DiscreteOperator, decay: FieldExpression = ZERO): LinearSolver {
  const {
    state,
    axes: [axis],
  } = operator;
  const { scale, ...bands } = tridiagonalOf(operator, decay);
  const lower = bands.lower && state.coefficients.store(bands.lower);
  const upper = state.coefficients.store(bands.upper);
  const leak = equals(bands.leak, 0) ? undefined : state.coefficients.store(bands.leak);
  const system = { axis, ends: state.unknown.boundary.ends[axis], lower, upper, leak, scale };
  return (source, target) => state.backend.solveBanded({ ...system, source, target });
}

/** A sine transform along y leaves one tridiagonal system along x for each mode: half the work of transforming both. */
function plainSolver({ state }: DiscreteOperator, [rateX, rateY]: readonly Scalar[]): LinearSolver {
  const { backend, bases, region, implicitness } = state;
  const perLine = tabulate(backend.grid.y, (mode) => waveRate(bases.y.angle(mode)));
  return (source, target) => {
    const transform = backend.transform({ axis: 'y', map: bases.y.forward, lines: region.x, source, target });
    const solveModes = backend.solveLines({
      axis: 'x',
      source: target,
      target: source,
      coupling: () => implicitness() * rateX(),
      shift: { scale: () => implicitness() * rateY(), perLine },
    });
    return sequence(transform, solveModes, transform);
  };
}

/** Whether the unknown's sine, cosine or Fourier modes are the operator's eigenvectors. */
function isDiagonal({ terms, locals }: DiscreteOperator): boolean {
  return (
    terms.every(
      ({ operator: { kind }, coefficient, inner }) =>
        (kind === 'diffusion' || kind === 'spectral') && [coefficient, inner].every(isUniform),
    ) && locals.every(({ bands }) => equals(bands.leak, 0))
  );
}

/** A solver that needs no iteration, if the operator has one. */
export function directSolver(operator: DiscreteOperator): LinearSolver | undefined {
  if (!operator.compacts.every(({ isThreePoint }) => isThreePoint)) return undefined;
  if (operator.isBanded) return bandedSolver(operator);
  const { plainRates } = operator;
  if (plainRates) return plainSolver(operator, plainRates);
  if (!isDiagonal(operator)) return undefined;
  return modalInverse(
    operator,
    operator.terms.map(({ coefficient, inner }) => operator.state.coefficients.at(times(coefficient, inner))),
    ZERO,
  );
}
