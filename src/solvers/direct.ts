import { sequence, type Field, type FieldExpression, type Operation } from '../backend.js';
import { equals, isConstant, sum, ZERO } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { tabulate } from '../space/grid.js';
import { waveRate } from '../space/stencils.js';
import { modalInverse } from './modal.js';

/** Prepares the solve of (1 − θμL)·target = source, for a correction. It may use up the source. */
export type LinearSolver = (source: Field, target: Field) => Operation;

/** Tridiagonal solves along the operator's one axis. `decay` is a further rate on the diagonal. */
export function bandedSolver(
  { state, axes: [axis], locals: [{ bands }] }: DiscreteOperator,
  decay: FieldExpression = ZERO,
): LinearSolver {
  const [lower, upper, leak] = [bands.lower, bands.upper, sum(bands.leak, decay)].map((band) =>
    state.coefficients.store(band),
  );
  const system = {
    axis,
    ends: state.unknown.boundary.ends[axis],
    lower,
    upper,
    leak,
    scale: state.implicitness,
  };
  return (source, target) => state.backend.solveBanded({ ...system, source, target });
}

/** A sine transform along y leaves one tridiagonal system along x for each mode: half the work of transforming both. */
function plainSolver({ state }: DiscreteOperator, [rateX, rateY]: readonly number[]): LinearSolver {
  const { backend, bases, region, implicitness } = state;
  const perLine = tabulate(backend.grid.y, (mode) => rateY * waveRate(bases.y.angle(mode)));
  return (source, target) => {
    const transform = backend.transform({ axis: 'y', map: bases.y.forward, lines: region.x, source, target });
    const solveModes = backend.solveLines({
      axis: 'x',
      source: target,
      target: source,
      coupling: () => implicitness() * rateX,
      shift: { scale: implicitness, perLine },
    });
    return sequence(transform, solveModes, transform);
  };
}

/** Whether the unknown's sine, cosine or Fourier modes are the operator's eigenvectors. */
function isDiagonal({ terms, locals }: DiscreteOperator): boolean {
  return (
    terms.every(
      ({ operator: { kind }, coefficient, inner }) =>
        (kind === 'diffusion' || kind === 'spectral') && [coefficient, inner].every(isConstant),
    ) && locals.every(({ bands }) => equals(bands.leak, 0))
  );
}

/** A solver that needs no iteration, if the operator has one. */
export function directSolver(operator: DiscreteOperator): LinearSolver | undefined {
  if (operator.isBanded) return bandedSolver(operator);
  const { plainRates } = operator;
  if (plainRates) return plainSolver(operator, plainRates);
  if (!isDiagonal(operator)) return undefined;
  return modalInverse(
    operator,
    operator.terms.map(({ coefficient }) => operator.state.coefficients.at(coefficient)),
    ZERO,
  );
}
