import { sequence, type FieldExpression, type Operation, type Reduction } from '../backend.js';
import { linearise } from '../equation/derivative.js';
import { leavesOf, scalar, valueOf } from '../equation/leaves.js';
import { dampingSign, type Term } from '../equation/operators.js';
import { apply, constant, isConstant, minus, ONE, over, sum, times, ZERO } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { facesOf } from '../operators/part.js';
import type { State } from '../schemes/state.js';
import { regionSize, type AxisName } from '../space/grid.js';
import { symbolOf } from '../space/stencils.js';
import { bandedSolver, type LinearSolver } from './direct.js';
import { modalInverse } from './modal.js';

/** Rows are scaled down by at most this. Further, it would magnify smooth modes more than it helps rough ones. */
const LEAST_ROW_SCALE = 0.05;
/** Where the modal inverse takes the diagonal for more than this many times what it is, Jacobi's term makes up the rest. */
const JACOBI_MARGIN = 4;

/** From this share of the diagonal on, an axis counts as stiff. */
const STIFF = 20;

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

/** The sizes of a term's factors outside and inside its derivatives. The outer one has the sign that damps. */
function factorsOf(
  { coefficients, index }: State,
  { coefficient, inner, operator }: Term,
): [FieldExpression, FieldExpression] {
  if (isConstant(coefficient) && isConstant(inner)) return [coefficient, ONE];
  const within = operator.kind === 'transport' ? linearise(inner, index).slope : inner;
  const onFaces = facesOf(operator.axes[0]).map((face) => apply('abs', coefficients.at(within, face)));
  const outer = times(constant(dampingSign(operator) || 1), apply('abs', coefficients.at(coefficient)));
  return [coefficients.hold(outer), coefficients.hold(times(constant(0.5), sum(...onFaces)))];
}

/**
 * The modal inverse for the mean coefficients, with two corrections for where they are not at their mean.
 *
 * A factor outside a derivative scales a row of the matrix, so the residual is scaled back first. That cannot be done
 * for one inside, nor for one that vanishes. There the modal inverse damps rough modes far too much, and a Jacobi term
 * puts them back.
 */
function modalPreconditioner(operator: DiscreteOperator, decay: FieldExpression): Preconditioner {
  const { state, terms } = operator;
  const { backend, workspace, region } = state;
  const { grid, method } = workspace.model;
  const averages: Reduction['set'][number][] = [];
  const mean = (value: FieldExpression): FieldExpression => {
    if (!variesInSpace(value)) return value;
    const register = backend.register();
    averages.push([register, 'sum', times(constant(1 / regionSize(region)), value)]);
    return register;
  };
  const factors = terms.map((term) => factorsOf(state, term));
  const means = factors.map((pair) => pair.map(mean));
  const meanDecay = mean(decay);
  const inverse = modalInverse(
    operator,
    means.map(([outer, inner]) => times(outer, inner)),
    meanDecay,
  );
  const spread = workspace.scratch('spread');

  // A Robin side leaks through one row of nodes, which says nothing of the mean.
  const leak = sum(...operator.locals.map(({ bands }) => apply('max', bands.leak, ZERO)));
  const localDecay = sum(decay, leak);

  if (averages.length === 0 && !variesInSpace(leak)) {
    const solver: LinearSolver = (source, target) =>
      sequence(inverse(source, spread), state.assignInside('copy', [target, valueOf(spread)]));
    return { refresh: sequence(), solver, understatement: ONE };
  }

  const implicitness = scalar(state.implicitness);
  const peaks = terms.map((term) =>
    constant(Math.abs(symbolOf(term.operator, method.space, grid)({ x: Math.PI, y: Math.PI })[0]) / 2),
  );
  /** What the terms along one axis, or all, add to the diagonal, with the outer and the inner factors from two lists. */
  const stiffness = (
    outers: FieldExpression[][],
    inners: FieldExpression[][],
    axis?: AxisName,
  ): FieldExpression => {
    const rates = peaks.map((peak, k) => times(peak, times(apply('abs', outers[k][0]), inners[k][1])));
    return times(
      implicitness,
      sum(...rates.filter((_, k) => !axis || terms[k].operator.axes.includes(axis))),
    );
  };
  const average = sum(ONE, stiffness(means, means), times(implicitness, meanDecay));
  const local = sum(ONE, stiffness(factors, factors), times(implicitness, localDecay));

  /**
   * The diagonal, but with all stiff axes counted alike. A mode that is rough along one axis sees that axis alone, so
   * scaling by the stiffer axis would spoil the modes of the other.
   */
  const scalable = (outers: FieldExpression[][], rate: FieldExpression): FieldExpression => {
    const byAxis = operator.axes.map((axis) =>
      over(stiffness(outers, means, axis), sum(ONE, over(stiffness(means, means, axis), constant(STIFF)))),
    );
    return times(
      sum(ONE, ...byAxis),
      sum(ONE, over(times(implicitness, rate), sum(ONE, stiffness(outers, means)))),
    );
  };
  const rowScale = apply(
    'max',
    over(scalable(factors, localDecay), scalable(means, meanDecay)),
    constant(LEAST_ROW_SCALE),
  );
  const assumed = times(rowScale, average);
  const [unscale, jacobi] = [backend.field('row scale'), backend.field('jacobi')];
  const worst = backend.register();

  return {
    refresh: sequence(
      averages.length > 0 ? backend.reduce({ label: 'means', region, set: averages }) : sequence(),
      state.assignInside('row scale', [unscale, over(ONE, rowScale)]),
      state.assignInside('jacobi', [
        jacobi,
        apply('max', minus(over(ONE, local), over(constant(JACOBI_MARGIN), assumed)), ZERO),
      ]),
      backend.reduce({ label: 'mismatch', region, set: [[worst, 'largest', over(assumed, local)]] }),
    ),
    solver: (source, target) =>
      sequence(
        state.assignInside('scale rows', [spread, times(valueOf(unscale), valueOf(source))]),
        inverse(spread, spread),
        state.assignInside('add jacobi', [
          target,
          sum(valueOf(spread), times(valueOf(jacobi), valueOf(source))),
        ]),
      ),
    understatement: apply('max', ONE, apply('min', worst, apply('sqrt', average))),
  };
}

/** An approximate inverse of 1 − θμ·(L − decay), where decay ≥ 0. */
export function preconditionerFor(operator: DiscreteOperator, decay: FieldExpression = ZERO): Preconditioner {
  if (!operator.isBanded) return modalPreconditioner(operator, decay);
  const { state } = operator;
  const [exact, solved] = [bandedSolver(operator, decay), state.workspace.scratch('spread')];
  const solver: LinearSolver = (source, target) =>
    sequence(exact(source, solved), state.assignInside('copy', [target, valueOf(solved)]));
  return { refresh: sequence(), solver, understatement: ONE };
}
