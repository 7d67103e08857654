import {
  sequence,
  type FieldExpression,
  type Operation,
  type Reduction,
  type Scalar,
} from '../backend/backend.js';
import { leavesOf, valueOf } from '../backend/leaves.js';
import { apply, constant, minus, ONE, over, sum, times, ZERO } from '../expression/tree.js';
import { regionSize } from '../grid/shape.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { Scratch } from '../operators/resources.js';
import { alternatingSolver } from './alternating.js';
import { bandedSolver, type LinearSolver } from './banded.js';
import { balancedDiagonal, diagonal, localSizes } from './diagonals.js';
import { modalInverse } from './modal.js';
import type { SolverSettings } from './settings.js';

const SPREAD = new Scratch('spread');
/** Rows are scaled down by at most this. Further, it would magnify smooth modes more than it helps rough ones. */
const LEAST_ROW_SCALE = 0.05;
/** Where the modal inverse takes the diagonal for more than this many times what it is, Jacobi's term makes up the rest. */
const JACOBI_MARGIN = 4;

export interface Preconditioner {
  /** Adapts it to the coefficients and μ of the moment. */
  readonly refresh: Operation;
  /** An approximate solver. It leaves the source as it is, and sets the target on the unknown's region only. */
  readonly solver: LinearSolver;
  /** By how much, at most, a preconditioned residual understates the error. */
  readonly understatement: FieldExpression;
}

function variesInSpace(expression: FieldExpression): boolean {
  return leavesOf(expression).some(({ kind }) => kind !== 'scalar' && kind !== 'register');
}

/** A solver that needs no correction, as a preconditioner. */
function uncorrected({ space }: DiscreteOperator, inverse: LinearSolver): Preconditioner {
  const solved = space.resources.scratch(SPREAD);
  const solver: LinearSolver = (source, target) =>
    sequence(inverse(source, solved), space.assignInside('copy', [target, valueOf(solved)]));
  return { refresh: sequence(), solver, understatement: ONE };
}

/**
 * The modal inverse for the mean coefficients, with two corrections for where they are not at their mean.
 *
 * A factor outside a derivative scales a row of the matrix, so the residual is scaled back first. That cannot be done
 * for one inside, nor for one that vanishes. There the modal inverse damps rough modes far too much, and a Jacobi term
 * puts them back.
 */
function modalPreconditioner(
  operator: DiscreteOperator,
  implicitness: Scalar,
  decay: FieldExpression,
): Preconditioner {
  const { space } = operator;
  const { backend, resources, region } = space;
  const averages: Reduction['set'][number][] = [];
  const average = (value: FieldExpression): FieldExpression => {
    if (!variesInSpace(value)) return value;
    const register = backend.register();
    averages.push([register, 'sum', times(constant(1 / regionSize(region)), value)]);
    return register;
  };
  // A Robin side adds to the diagonal of one row of nodes, which says nothing of the mean.
  const excess = sum(...operator.locals.map(({ bands }) => apply('max', bands.excess, ZERO)));
  const local = localSizes(operator, implicitness, sum(decay, excess));
  const mean = {
    ...local,
    outer: local.outer.map(average),
    inner: local.inner.map(average),
    decay: average(decay),
  };
  const inverse = modalInverse(
    operator,
    mean.implicitness,
    mean.outer.map((outer, k) => times(outer, mean.inner[k])),
    mean.decay,
  );
  if (averages.length === 0 && !variesInSpace(excess)) return uncorrected(operator, inverse);

  const scalable = balancedDiagonal(operator, { ...local, inner: mean.inner }, mean);
  const rowScale = apply(
    'max',
    over(scalable, balancedDiagonal(operator, mean, mean)),
    constant(LEAST_ROW_SCALE),
  );
  const [actual, usual] = [diagonal(operator, local), diagonal(operator, mean)];
  const assumed = times(rowScale, usual);
  const [unscale, jacobi, spread] = [
    backend.field('row scale'),
    backend.field('jacobi'),
    resources.scratch(SPREAD),
  ];
  const worst = backend.register();

  return {
    refresh: sequence(
      averages.length > 0 ? backend.reduce({ label: 'means', region, set: averages }) : sequence(),
      space.assignInside('row scale', [unscale, over(ONE, rowScale)]),
      space.assignInside('jacobi', [
        jacobi,
        apply('max', minus(over(ONE, actual), over(constant(JACOBI_MARGIN), assumed)), ZERO),
      ]),
      backend.reduce({ label: 'mismatch', region, set: [[worst, 'largest', over(assumed, actual)]] }),
    ),
    solver: (source, target) =>
      sequence(
        space.assignInside('scale rows', [spread, times(valueOf(unscale), valueOf(source))]),
        inverse(spread, spread),
        space.assignInside('add jacobi', [
          target,
          sum(valueOf(spread), times(valueOf(jacobi), valueOf(source))),
        ]),
      ),
    understatement: apply('max', ONE, apply('min', worst, apply('sqrt', usual))),
  };
}

/** What the ADI iteration would leave of the error, if the axes commuted. */
const ALTERNATING_TOLERANCE = 0.03;
/** It takes the spread of the eigenvalues to be at most this. */
const MAX_STIFFNESS = 1e8;

/** An approximate inverse of 1 − θμ·(L − decay), where θμ·decay ≥ −½. */
export function preconditionerFor(
  operator: DiscreteOperator,
  implicitness: Scalar,
  decay: FieldExpression,
  { avoidsTransforms, fastestRate }: SolverSettings,
): Preconditioner {
  if (operator.isBanded) return uncorrected(operator, bandedSolver(operator, implicitness, decay));
  if (!avoidsTransforms || !operator.isLocal) return modalPreconditioner(operator, implicitness, decay);
  const bound = fastestRate(operator.space.index);
  const fastest = (): number => Math.min(bound, MAX_STIFFNESS / implicitness());
  return uncorrected(
    operator,
    alternatingSolver(operator, implicitness, decay, fastest, ALTERNATING_TOLERANCE),
  );
}
