// The reaction's part of Newton's matrix, 1 − θμ·J, and its factors at each node.
import type { FieldExpression } from '../backend.js';
import { derivative } from '../equation/derivative.js';
import { scalar } from '../equation/leaves.js';
import { apply, isConstant, minus, ONE, over, sum, times, ZERO } from '../equation/tree.js';
import type { State } from '../schemes/state.js';

/** The most that growth may take off a pivot's 1. */
const MAX_GROWTH = 0.5;

type Matrix = readonly (readonly FieldExpression[])[];

export interface Coupling {
  /** J[i][j] is ∂f[i]/∂u[j], with its growth capped. */
  readonly jacobian: Matrix;
  /** J after Gauss's elimination: each entry also has what passes through the unknowns before both of its own. */
  readonly eliminated: Matrix;
}

export function uncoupled(count: number): Coupling {
  const zeros = Array.from({ length: count }, () => new Array<FieldExpression>(count).fill(ZERO));
  return { jacobian: zeros, eliminated: zeros };
}

/** The highest rate of growth that Newton's matrix admits. */
export function growthCap(state: State): FieldExpression {
  return scalar(() => MAX_GROWTH / state.implicitness());
}

/**
 * Where a reaction grows faster than the step resolves, by itself or through other unknowns, Newton's method would head
 * for an unstable root, such as a negative population. With the growth capped, it is repelled from such roots instead.
 */
export function couplingOf(states: readonly State[]): Coupling {
  // Row i reads only the rows before it, and the equations are refreshed in that order.
  const hold = (row: number, value: FieldExpression): FieldExpression => states[row].coefficients.hold(value);
  const slopes = states.map(({ coefficients, reaction }) =>
    states.map(({ index }) => coefficients.at(derivative(reaction, index))),
  );
  const jacobian = slopes.map((row, i) => row.map((slope, j) => (i === j ? slope : hold(i, slope))));
  const feedback = states.map(() => states.map((): FieldExpression => ZERO));
  const eliminated = jacobian.map((row) => [...row]);

  states.forEach((state, k) => {
    const [own, fed, cap] = [slopes[k][k], feedback[k][k], growthCap(state)];
    const decays = fed === ZERO && isConstant(own) && own.value <= 0;
    const capped = decays ? own : apply('min', own, minus(cap, apply('max', fed, ZERO)));
    const whole = fed === ZERO ? capped : apply('min', sum(capped, fed), cap);
    jacobian[k][k] = hold(k, capped);
    eliminated[k][k] = fed === ZERO ? jacobian[k][k] : hold(k, whole);
    const implicitness = scalar(state.implicitness);
    const passage = over(implicitness, minus(ONE, times(implicitness, eliminated[k][k])));
    for (let i = k + 1; i < states.length; i++)
      for (const [row, column] of [
        [i, k],
        [k, i],
      ])
        if (feedback[row][column] !== ZERO)
          eliminated[row][column] = hold(row, sum(jacobian[row][column], feedback[row][column]));
    for (let i = k + 1; i < states.length; i++)
      for (let j = k + 1; j < states.length; j++)
        feedback[i][j] = sum(feedback[i][j], times(times(eliminated[i][k], passage), eliminated[k][j]));
  });
  return { jacobian, eliminated };
}
