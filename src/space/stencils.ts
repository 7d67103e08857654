import type { SpaceOperator } from '../equation/operators.js';
import { multiply, polar, type Complex } from '../special/complex.js';
import { gamma } from '../special/gamma.js';
import { backwardDifference, differenceOfPower, polynomialPower } from '../special/series.js';
import type { SpaceFormulas } from './formulas.js';

/** The value at node i is Σ_j weight(i − j)·u[j]. */
export type StencilWeights = (distance: number) => number;

/** A difference formula on a grid of spacing 1. */
export interface Stencil {
  /** Valid for distances up to `reach`. */
  weights(reach: number): StencilWeights;
  /** The factor by which it multiplies the wave e^(i·angle·j), for 0 ≤ angle ≤ π. */
  symbol(angle: number): Complex;
}

/** The eigenvalue of −δ² for a wave that gains `angle` from node to node. */
export function laplacianSymbol(angle: number): number {
  return (2 * Math.sin(angle / 2)) ** 2;
}

/** The Taylor coefficients of polynomial(z)^order as a sum from the left, of which the share `ahead` is shifted by a node. */
function generated(polynomial: readonly number[], order: number, ahead: number): Stencil {
  return {
    weights(reach) {
      const w = polynomialPower(polynomial, order, reach + 2);
      return (d) => (d >= -1 ? ahead * w[d + 1] : 0) + (d >= 0 ? (1 - ahead) * w[d] : 0);
    },
    symbol(angle) {
      // The polynomial vanishes at z = 1, so only its differences from there count: z^m − 1 with z = e^(−i·angle).
      const re = polynomial.reduce(
        (total, factor, m) => total - (factor * laplacianSymbol(m * angle)) / 2,
        0,
      );
      const im = polynomial.reduce((total, factor, m) => total - factor * Math.sin(m * angle), 0);
      const power = polar(Math.hypot(re, im) ** order, order * Math.atan2(im, re));
      return multiply(power, [1 - ahead + ahead * Math.cos(angle), ahead * Math.sin(angle)]);
    },
  };
}

/** Σ (first + m)^−exponent over m ≥ 0, to five digits: Euler and Maclaurin's formula after four terms. */
function aliasSum(first: number, exponent: number): number {
  const rest = first + 4;
  const tail = rest ** -exponent * (rest / (exponent - 1) + 1 / 2 + exponent / (12 * rest));
  return [0, 1, 2, 3].reduce((total, m) => total + (first + m) ** -exponent, tail);
}

/** δ² of the exact fractional integral of the piecewise linear interpolant. Its weights sample the cubic B-spline's derivative. */
function spline(order: number): Stencil {
  const difference = differenceOfPower(4, 3 - order);
  return {
    weights(reach) {
      const scale = 1 / gamma(4 - order);
      const w = new Float64Array(reach + 2).map((_, k) => scale * difference(k - 1));
      return (d) => (d >= -1 ? w[d + 1] : 0);
    },
    symbol(angle) {
      if (angle === 0) return [0, 0];
      const turns = angle / (2 * Math.PI);
      const [forward, backward] = [turns, 1 - turns].map((first) => aliasSum(first, 4 - order));
      const [re, im] = polar(
        laplacianSymbol(angle) ** 2 * (2 * Math.PI) ** (order - 4),
        (Math.PI * order) / 2,
      );
      return [re * (forward + backward), im * (forward - backward)];
    },
  };
}

const DIFFERENCE = [1, -1];
const weightedGrunwald = (order: number): Stencil => generated(DIFFERENCE, order, order / 2);
const lubich =
  (accuracy: number) =>
  (order: number): Stencil =>
    generated(backwardDifference(accuracy), order, 0);

/** Each formula's derivative from the left. */
const FROM_THE_LEFT: Readonly<Record<SpaceFormulas['space'], (order: number) => Stencil>> = {
  // The centred difference has no one-sided form.
  centred: weightedGrunwald,
  'weighted-grunwald': weightedGrunwald,
  // The plain sum is stable only if it is shifted above order 1 and not below.
  grunwald: (order) => generated(DIFFERENCE, order, Number(order > 1)),
  spline,
  'generating-function': (order) =>
    generated([3 / 2 - 1 / order, 2 / order - 2, 1 / 2 - 1 / order], order, 1),
  'lubich-2': lubich(2),
  'lubich-3': lubich(3),
  'lubich-4': lubich(4),
  'lubich-5': lubich(5),
  'lubich-6': lubich(6),
};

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
    symbol: (angle) => [-(laplacianSymbol(angle) ** (order / 2)), 0],
  };
}

/** The stencil of a one-sided or Riesz derivative; for a flux form, that of the derivative outside and inside together. */
export function stencilOf({ kind, order }: SpaceOperator, formula: SpaceFormulas['space']): Stencil {
  if (kind === 'riesz' && formula === 'centred') return centred(order);
  const left = FROM_THE_LEFT[formula](order);
  if (kind === 'left' || kind === 'leftFlux') return left;
  if (kind !== 'riesz') return twoSided(left, 0, kind === 'right' ? 1 : -1);
  const factor = -0.5 / Math.cos((Math.PI * order) / 2);
  return twoSided(left, factor, factor);
}

/** The weights of a fractional flux at the face i + ½. Their difference from face to face is `stencilOf`. */
export function fluxWeights(
  { kind, order }: SpaceOperator,
  formula: SpaceFormulas['space'],
  reach: number,
): StencilWeights {
  const difference = FROM_THE_LEFT[formula](order).weights(reach);
  let total = 0;
  const sums = new Float64Array(reach + 2).map((_, k) => (total += difference(k - 1)));
  const weight: StencilWeights = (d) => (d >= -1 ? sums[d + 1] : 0);
  return kind === 'leftFlux' ? weight : (d) => weight(-1 - d);
}
