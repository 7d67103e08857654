import type { SpaceOperator } from '../equation/operators.js';
import { gamma } from '../special/gamma.js';
import { multiply, scale, type Complex } from '../transform/complex.js';
import { spacing, type AxisName, type Grid } from './grid.js';

/** `centred` has no one-sided form, so it leaves one-sided derivatives to `weighted-grunwald`. */
export type SpaceFormula = 'centred' | 'weighted-grunwald' | 'grunwald';

/** A difference formula on a grid of spacing 1: the value at node i is Σ_j weight(i − j)·u[j]. */
export interface Stencil {
  /** Valid for distances up to `reach`. */
  weights(reach: number): (distance: number) => number;
  /** The factor by which it multiplies the wave e^(i·angle·j). */
  symbol(angle: number): Complex;
}

/** The eigenvalue of −δ² for a wave that gains `angle` from node to node. */
export function waveRate(angle: number): number {
  return (2 * Math.sin(angle / 2)) ** 2;
}

/** The Grünwald sum from the left, with the share `ahead` of it shifted one node to the right. */
function grunwald(order: number, ahead: number): Stencil {
  return {
    weights(reach) {
      const g = new Float64Array(reach + 2).fill(1);
      for (let k = 1; k < g.length; k++) g[k] = g[k - 1] * (1 - (order + 1) / k);
      return (d) => (d >= -1 ? ahead * g[d + 1] : 0) + (d >= 0 ? (1 - ahead) * g[d] : 0);
    },
    symbol(angle) {
      // (1 − e^(−i·angle))^order, in polar form.
      const phase = (order * (Math.PI - angle)) / 2;
      const power = scale([Math.cos(phase), Math.sin(phase)], waveRate(angle) ** (order / 2));
      return multiply(power, [1 - ahead + ahead * Math.cos(angle), ahead * Math.sin(angle)]);
    },
  };
}

/** left·stencil + right·(its mirror image). */
function twoSided(stencil: Stencil, left: number, right: number): Stencil {
  return {
    weights(reach) {
      const weight = stencil.weights(reach);
      return (d) => left * weight(d) + right * weight(-d);
    },
    symbol(angle) {
      const [re, im] = stencil.symbol(angle);
      return [(left + right) * re, (left - right) * im];
    },
  };
}

/** The fractional centred difference, −(−δ²)^(order/2) on the whole line. Second order. */
function centred(order: number): Stencil {
  return {
    weights(reach) {
      const w = new Float64Array(reach + 1).fill(-gamma(order + 1) / gamma(order / 2 + 1) ** 2);
      for (let k = 1; k < w.length; k++) w[k] = w[k - 1] * (1 - (order + 1) / (order / 2 + k));
      return (d) => w[Math.abs(d)];
    },
    symbol: (angle) => [-(waveRate(angle) ** (order / 2)), 0],
  };
}

/** The stencil of a one-sided or Riesz derivative; for a flux form, that of the derivative outside and inside together. */
export function stencilOf({ kind, order }: SpaceOperator, formula: SpaceFormula): Stencil {
  if (kind === 'riesz' && formula === 'centred') return centred(order);
  // The plain sum is first order, and stable only if it is shifted above order 1 and not below.
  const left = grunwald(order, formula === 'grunwald' ? Number(order > 1) : order / 2);
  if (kind === 'left' || kind === 'leftFlux') return left;
  if (kind !== 'riesz') return twoSided(left, 0, kind === 'right' ? 1 : -1);
  const factor = -0.5 / Math.cos((Math.PI * order) / 2);
  return twoSided(left, factor, factor);
}

/** The weights of a fractional flux at the face i + ½. Their difference from face to face is `stencilOf`. */
export function fluxWeights(
  { kind, order }: SpaceOperator,
  formula: SpaceFormula,
  reach: number,
): (distance: number) => number {
  const weight = grunwald(order - 1, formula === 'grunwald' ? 1 : order / 2).weights(reach + 1);
  return kind === 'leftFlux' ? weight : (d) => weight(-1 - d);
}

export type Angles = Readonly<Record<AxisName, number>>;

/** The factor by which an operator with constant coefficients multiplies a wave, far from any boundary. */
export function symbolOf(
  operator: SpaceOperator,
  formula: SpaceFormula,
  grid: Grid,
): (angles: Angles) => Complex {
  const { kind, axes, order } = operator;
  const [axis] = axes;
  const size = spacing(grid[axis]) ** -order;
  if (kind === 'drift' || kind === 'transport') return (angles) => [0, size * Math.sin(angles[axis])];
  if (kind === 'diffusion' || kind === 'spectral' || kind === 'integral') {
    const rate = (angles: Angles): number =>
      axes.reduce((total, along) => total + waveRate(angles[along]) / spacing(grid[along]) ** 2, 0);
    return (angles) => [-(rate(angles) ** (order / 2)), 0];
  }
  const stencil = stencilOf(operator, formula);
  return (angles) => scale(stencil.symbol(angles[axis]), size);
}
