/*
 * The unsplit implicit system by line solves alone. A transform spreads the rounding of a field's largest values over the
 * whole grid, and an unstable state ahead of a front grows from that. A line solve rounds each node by its own size.
 *
 * With H and V for ½ − θμL along each axis, Peaceman and Rachford's iteration for (H + V)v = b is
 *
 *     (H + p)v′ = b − (V − p)v,        (V + p)v″ = b − (H − p)v′.
 *
 * Each product on the right follows from the solve before it, so no operator is applied.
 */
import { sequence, type FieldExpression, type Scalar } from '../backend.js';
import { scalar, valueOf } from '../equation/leaves.js';
import { constant, equals, minus, sum, times } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { bandedSolver, type LinearSolver } from './banded.js';
import { wachspressShifts } from './wachspress.js';

/** Prepares the solve of (1 − weight·θμ·(L − decay))·target = source along the operator's one axis. */
function lineSolver(operator: DiscreteOperator, decay: FieldExpression, weight: Scalar): LinearSolver {
  const { state, axes, plainRates } = operator;
  if (!plainRates || !equals(decay, 0)) return bandedSolver(operator, decay, weight);
  const coupling = (): number => weight() * state.implicitness() * plainRates[0]();
  return (source, target) => state.backend.solveLines({ axis: axes[0], source, target, coupling });
}

/** `fastest` bounds the rates of the terms along either axis. If they commute, the error is at most `tolerance`. */
export function alternatingSolver(
  operator: DiscreteOperator,
  decay: FieldExpression,
  fastest: Scalar,
  tolerance: number,
): LinearSolver {
  const { state } = operator;
  let [shift, nextShift] = [0, 0];
  const weight = (): number => 1 / (1 / 2 + shift);
  const [alongX, alongY] = operator.axes.map((axis) =>
    lineSolver(operator.along(axis), times(constant(1 / 2), decay), weight),
  );
  const [side, solved] = ['alternating side', 'alternating solved'].map((name) =>
    state.workspace.scratch(name),
  );
  const v = times(scalar(weight), valueOf(solved));

  return (source, target) => {
    const start = state.assignInside('copy', [side, valueOf(source)]);
    const turn = state.assignInside('alternate', [
      side,
      sum(
        minus(valueOf(source), valueOf(side)),
        times(
          scalar(() => shift + nextShift),
          v,
        ),
      ),
    ]);
    const round = sequence(alongX(side, solved), turn, alongY(side, solved));
    const end = state.assignInside('solution', [target, v]);
    return () => {
      start();
      wachspressShifts(1 / 2, 1 / 2 + state.implicitness() * fastest(), tolerance).forEach((own, k) => {
        nextShift = own;
        if (k > 0) turn();
        shift = own;
        round();
      });
      end();
    };
  };
}
