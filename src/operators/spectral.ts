import type { FieldExpression } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import type { Term } from '../equation/operators.js';
import { constant, equals, ONE, sum, times } from '../equation/tree.js';
import type { State } from '../schemes/state.js';
import { symbolOf } from '../space/symbols.js';
import { LocalPart } from './local.js';
import { filterModes, perMode } from './modes.js';
import { perCell, rateOf, type Part } from './part.js';

/**
 * −A^s, with A the negated difference Laplacian and s half the order. With Dirichlet values that are not zero it acts
 * on u less their harmonic extension, and that is A^(s−1) applied to the Laplacian of u, boundary values included.
 */
export function spectralPart(state: State, term: Term): Part {
  const { axes, order } = term.operator;
  const rate = rateOf(state, term);
  // A side that is zero may still end in a corner that moves.
  const hasData = state.unknown.boundary.fixed.some(
    ({ axis, value }) => axes.includes(axis) && (state.boundaryMoves || !equals(value, 0)),
  );
  const power = (exponent: number, sign: number): FieldExpression => {
    const operator = { ...term.operator, order: exponent };
    const [symbol, size] = [
      symbolOf(operator, state.workspace.model, state.unknown),
      perCell(state, operator),
    ];
    return perMode(state, axes, (angles) => (sign * symbol(angles)[0]) / size);
  };
  const gains = { direct: power(order, 1), afterLaplacian: hasData ? power(order - 2, -1) : ONE };
  const cell = constant(1 / perCell(state, { ...term.operator, order: 2 }));
  const laplacian = axes.map(
    (axis) =>
      new LocalPart(state, axis, [
        { ...term, coefficient: cell, operator: { kind: 'diffusion', axes: [axis], order: 2 } },
      ]),
  );

  return {
    axes,
    apply({ source, region, data, result }) {
      const target = result();
      const value = times(rate, valueOf(target));
      if (data === 'none' || !hasData)
        return { before: [filterModes(state, { axes, region, gain: gains.direct, source, target })], value };
      const bent = sum(...laplacian.map((part) => part.apply({ source, data }).value));
      const before = [
        state.assign('laplacian', region, [[target, bent]]),
        filterModes(state, { axes, region, gain: gains.afterLaplacian, source: target, target }),
      ];
      return { before, value };
    },
  };
}
