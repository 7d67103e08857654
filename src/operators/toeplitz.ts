import type { Field, FieldExpression } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import type { Term } from '../equation/operators.js';
import { isConstant, minus, times } from '../equation/tree.js';
import type { State } from '../schemes/state.js';
import { across, spacing, type AxisName } from '../space/grid.js';
import { fluxWeights, stencilOf } from '../space/stencils.js';
import { toeplitzMap } from '../transform/maps.js';
import { facesOf, factorOf, type Part } from './part.js';

type Weight = (distance: number) => number;

/** A Toeplitz product along each line by FFT, and what is then made of it. */
function productPart(
  state: State,
  axis: AxisName,
  weight: Weight,
  finish: (product: Field) => FieldExpression,
): Part {
  const { backend } = state;
  const map = toeplitzMap(backend.grid[axis].intervals, weight);
  return {
    axes: [axis],
    apply({ source, region, result }) {
      const target = result();
      return {
        before: [backend.transform({ axis, map, lines: region[across(axis)], source, target })],
        value: finish(target),
      };
    },
  };
}

/** The one-sided and Riesz terms along an axis. All that have constant factors share one product. */
export function toeplitzParts(state: State, axis: AxisName, terms: readonly Term[]): Part[] {
  const { coefficients, workspace } = state;
  const { grid, method } = workspace.model;
  const reach = grid[axis].intervals;
  const parts: Part[] = [];
  const merged: Weight[] = [];
  for (const term of terms) {
    const { operator, coefficient, inner } = term;
    const size = spacing(grid[axis]) ** -operator.order;
    if (!isConstant(inner)) {
      const weight = fluxWeights(operator, method.space, reach);
      const faces = facesOf(axis);
      const [below, above] = faces.map((face) => coefficients.hold(factorOf(state, term, face)));
      const divergence = (flux: Field): FieldExpression =>
        minus(times(above, valueOf(flux)), times(below, coefficients.neighbour(flux, faces[0])));
      parts.push(productPart(state, axis, (d) => size * weight(d), divergence));
      continue;
    }
    const weight = stencilOf(operator, method.space).weights(reach);
    if (isConstant(coefficient)) {
      merged.push((d) => coefficient.value * size * weight(d));
    } else {
      const factor = coefficients.hold(factorOf(state, term));
      parts.push(
        productPart(
          state,
          axis,
          (d) => size * weight(d),
          (product) => times(factor, valueOf(product)),
        ),
      );
    }
  }
  if (merged.length > 0)
    parts.push(
      productPart(state, axis, (d) => merged.reduce((total, weight) => total + weight(d), 0), valueOf),
    );
  return parts;
}
