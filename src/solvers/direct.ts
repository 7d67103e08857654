import { sequence, type Scalar } from '../backend.js';
import { evaluate, isUniform } from '../equation/expression.js';
import { constant, equals, sum, times, ZERO } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { perCell } from '../operators/part.js';
import { tabulate } from '../space/grid.js';
import { waveRate } from '../space/stencils.js';
import { alternatingSolver } from './alternating.js';
import { bandedSolver, type LinearSolver } from './banded.js';
import { modalInverse } from './modal.js';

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
  if (!isDiagonal(operator)) return undefined;
  const { state, terms, plainRates } = operator;
  const rates = terms.map((term) =>
    times(constant(perCell(state, term.operator)), times(term.coefficient, term.inner)),
  );
  if (operator.takesLineSolves) {
    const fastest = (): number => 4 * evaluate(sum(...rates), { t: state.clock.time });
    return alternatingSolver(operator, ZERO, fastest, state.backend.precision.solveTolerance / 10);
  }
  if (plainRates) return plainSolver(operator, plainRates);
  return modalInverse(
    operator,
    rates.map((rate) => state.coefficients.at(rate)),
    ZERO,
  );
}
