import type { FieldExpression } from '../backend.js';
import { scalar } from '../equation/leaves.js';
import { apply, equals, minus, ONE, over, sum, times } from '../equation/tree.js';
import { filterModes, perMode } from '../operators/modes.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { symbolOfDifferences } from '../space/compact.js';
import { compactAlong, symbolOf } from '../space/symbols.js';
import type { LinearSolver } from './banded.js';
import { perCell } from '../operators/part.js';

/**
 * Divides each mode by what M − θμ·(L − decay) would do to it, if each term's factor over h^order were the number in `rates`.
 * A drift or a one-sided term also shifts a mode's phase; of that, only the effect on its size is undone.
 */
export function modalInverse(
  { state, axes, terms }: DiscreteOperator,
  rates: readonly FieldExpression[],
  decay: FieldExpression,
): LinearSolver {
  const { model } = state.workspace;
  const implicitness = scalar(state.implicitness);
  const parts = terms.map(({ operator }, index) => {
    const symbol = symbolOf(operator, model, state.unknown);
    const [real, imaginary] = [0, 1].map((part) =>
      symbol({ x: 1, y: 1 })[part] === 0
        ? []
        : [
            times(
              rates[index],
              perMode(state, operator.axes, (angles) => symbol(angles)[part] / perCell(state, operator)),
            ),
          ],
    );
    return { axis: operator.axes[0], real, imaginary };
  });

  const real = minus(ONE, times(implicitness, minus(sum(...parts.flatMap((part) => part.real)), decay)));
  const shifts = axes
    .map((axis) =>
      times(implicitness, sum(...parts.flatMap((part) => (part.axis === axis ? part.imaginary : [])))),
    )
    .filter((shift) => !equals(shift, 0));
  const size =
    shifts.length === 0 ? real : apply('sqrt', sum(...[real, ...shifts].map((part) => times(part, part))));
  const weighed = axes.reduce((product, axis) => {
    const mass = compactAlong(model, state.unknown, axis)?.mass;
    return mass
      ? times(
          product,
          perMode(state, [axis], (angles) => Math.hypot(...symbolOfDifferences(mass, angles[axis]))),
        )
      : product;
  }, size);
  return (source, target) =>
    filterModes(state, { axes, region: state.region, gain: over(ONE, weighed), source, target });
}
