import type { Field, FieldExpression } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import type { Term } from '../equation/operators.js';
import { isConstant, minus, times } from '../equation/tree.js';
import type { State } from '../schemes/state.js';
import { across, spacing, type AxisName } from '../space/grid.js';
import { fluxWeights, stencilOf, type Weights } from '../space/stencils.js';
import { toeplitzMap } from '../transform/maps.js';
import { facesOf, factorOf, type Part } from './part.js';

/** A Toeplitz product along each line by FFT, and what is then made of it. */
function productPart(
  state: State,
  axis: AxisName,
  weight: Weights,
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

/**
 * The one-sided and Riesz terms along an axis. All that have constant factors share one product.
 * `mass` is a compact stencil's, from two nodes before to two after. It is taken into the weights, so that it sees the
 * derivative's values on and beyond the sides, which are not zero.
 */
export function toeplitzParts(
  state: State,
  axis: AxisName,
  terms: readonly Term[],
  mass?: readonly number[],
): Part[] {
  const { coefficients, workspace } = state;
  const { grid, method } = workspace.model;
  const reach = grid[axis].intervals;
  const parts: Part[] = [];
  const merged: Weights[] = [];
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
    const plain = stencilOf(operator, method.space).weights(reach + 2);
    const weight: Weights = mass
      ? (d) => mass.reduce((total, share, k) => total + share * plain(d + k - 2), 0)
      : plain;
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
