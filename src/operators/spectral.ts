import type { FieldExpression } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import type { Term } from '../equation/operators.js';
import { equals, ONE, sum, times } from '../equation/tree.js';
import type { State } from '../schemes/state.js';
import { symbolOf } from '../space/symbols.js';
import { LocalPart } from './local.js';
import { filterModes, perMode } from './modes.js';
import { factorOf, type Part } from './part.js';

/**
 * −A^s, with A the negated difference Laplacian and s half the order. With Dirichlet values that are not zero it acts
 * on u less their harmonic extension, and that is A^(s−1) applied to the Laplacian of u, boundary values included.
 */
export function spectralPart(state: State, term: Term): Part {
  const { axes, order } = term.operator;
  const factor = state.coefficients.hold(factorOf(state, term));
  // A side that is zero may still end in a corner that moves.
  const hasData = state.unknown.boundary.fixed.some(
    ({ axis, value }) => axes.includes(axis) && (state.boundaryMoves || !equals(value, 0)),
  );
  const power = (exponent: number, sign: number): FieldExpression => {
    const symbol = symbolOf({ ...term.operator, order: exponent }, state.workspace.model, state.unknown);
    return perMode(state, axes, (angles) => sign * symbol(angles)[0]);
  };
  const gains = { direct: power(order, 1), afterLaplacian: hasData ? power(order - 2, -1) : ONE };
  const laplacian = axes.map(
    (axis) =>
      new LocalPart(state, axis, [
        { ...term, coefficient: ONE, operator: { kind: 'diffusion', axes: [axis], order: 2 } },
      ]),
  );

  return {
    axes,
    apply({ source, region, data, result }) {
      const target = result();
      const value = times(factor, valueOf(target));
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
