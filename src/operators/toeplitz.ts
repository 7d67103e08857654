import type { Field, FieldExpression, Operation } from '../backend.js';
import { atEnd, profile, valueOf } from '../equation/leaves.js';
import type { Term } from '../equation/operators.js';
import { isConstant, minus, sum, times, ZERO } from '../equation/tree.js';
import type { State } from '../schemes/state.js';
import { combined, derivativeOnLine, fluxOnLine, type LineOperator } from '../space/exterior.js';
import { across, everywhere, spacing, tabulate, type AxisName } from '../space/grid.js';
import { toeplitzMap } from '../transform/maps.js';
import { facesOf, rateOf, type Part, type Use } from './part.js';

/**
 * What the exterior adds to the product of a line less its first value. A constant has no derivative, so going on with
 * the first value adds nothing. Where the exterior has another value than the side, u has a step there.
 */
function exteriorTerms(
  { backend, unknown, coefficients }: State,
  axis: AxisName,
  { beyondLast, ofStep }: LineOperator,
  { source, data }: Use,
): FieldExpression {
  const along = (value: (node: number) => number): FieldExpression =>
    profile(axis, tabulate(backend.grid[axis], value));
  const steps = unknown.boundary.fixed.flatMap(({ axis: own, end, exterior }) => {
    if (own !== axis || !exterior) return [];
    const height = minus(atEnd(source, axis, end), data === 'all sides' ? coefficients.at(exterior) : ZERO);
    return times(
      height,
      along((node) => ofStep(end, node)),
    );
  });
  return sum(times(minus(atEnd(source, axis, 1), atEnd(source, axis, 0)), along(beyondLast)), ...steps);
}

/** A Toeplitz product along each line by FFT, and what is then made of it. */
function productPart(
  state: State,
  axis: AxisName,
  line: LineOperator,
  finish: (product: Field) => FieldExpression,
): Part {
  const { backend, workspace } = state;
  const map = toeplitzMap(backend.grid[axis].intervals, line.weight);
  return {
    axes: [axis],
    apply(use) {
      const { source, region, data, result } = use;
      const target = result();
      const product = (from: Field): Operation =>
        backend.transform({ axis, map, lines: region[across(axis)], source: from, target });
      if (data === 'none' || !state.hasBoundaryData)
        return { before: [product(source)], value: finish(target) };
      const lifted = workspace.scratch('lifted');
      const lines = { ...region, [axis]: everywhere(backend.grid)[axis] };
      const before = [
        state.assign('lift', lines, [[lifted, minus(valueOf(source), atEnd(source, axis, 0))]]),
        product(lifted),
        state.assign('exterior', lines, [
          [target, sum(valueOf(target), exteriorTerms(state, axis, line, use))],
        ]),
      ];
      return { before, value: finish(target) };
    },
  };
}

/** The one-sided and Riesz terms along an axis. All that have constant factors share one product. */
export function toeplitzParts(
  state: State,
  axis: AxisName,
  terms: readonly Term[],
  mass?: readonly number[],
): Part[] {
  const { coefficients, workspace } = state;
  const { grid, method } = workspace.model;
  const { intervals } = grid[axis];
  const parts: Part[] = [];
  const merged: [number, LineOperator][] = [];
  for (const term of terms) {
    const { operator, coefficient, inner } = term;
    if (!isConstant(inner)) {
      const faces = facesOf(axis);
      const [below, above] = faces.map((face) => rateOf(state, term, face));
      const divergence = (flux: Field): FieldExpression =>
        minus(times(above, valueOf(flux)), times(below, coefficients.neighbour(flux, faces[0])));
      parts.push(productPart(state, axis, fluxOnLine(operator, method.space, intervals), divergence));
      continue;
    }
    const line = derivativeOnLine(operator, method.space, intervals, mass);
    if (isConstant(coefficient)) {
      merged.push([coefficient.value * spacing(grid[axis]) ** -operator.order, line]);
    } else {
      const rate = rateOf(state, term);
      parts.push(productPart(state, axis, line, (product) => times(rate, valueOf(product))));
    }
  }
  if (merged.length > 0) parts.push(productPart(state, axis, combined(merged), valueOf));
  return parts;
}
