/*
 * With g(r) = α·r^(−α−1)·e^(−λr)/Γ(1 − α) and its tail H(r) = ∫ g from r on, the tempered derivative of a u that starts
 * from zero is  λ^α·u + ∫ H(t − s)·u′(s) ds.  A formula for that integral interpolates u itself, so it is exact at rest
 * and good for any λτ. By parts, over ages from a to b:
 *
 *     ∫ H = (b − a)·H(b) + ∫ (r − a)·g,        ∫ (a + b − 2r)·H = ∫ (r − a)(b − r)·g.
 *
 * Every integrand there is positive, so nothing cancels.
 */
import { gamma } from '../special/gamma.js';
import { gaussLegendre } from '../special/quadrature.js';
import { caputoKernel, type MemoryKernel } from './kernel.js';

/** e^−40 is below the rounding of float64. */
export const NEGLIGIBLE_DECAY = 40;
/** Below this λr the tail is a series, and above it a continued fraction. */
const SERIES_REACH = 2;
const SERIES_TERMS = 26;
/** Each serves a panel up to this wide, measured both against its distance from 0 and against 2/λ. */
const RULES = [
  { width: 0.02, ...gaussLegendre(5) },
  { width: 0.2, ...gaussLegendre(7) },
  { width: Infinity, ...gaussLegendre(12) },
];

/** The incomplete gamma function Γ(−order, x), by Legendre's continued fraction. */
function farTail(order: number, x: number): number {
  let rest = 0;
  for (let k = Math.ceil(6 + 110 / x); k > 0; k--) rest = (k * (k + order)) / (x + 2 * k + 1 + order - rest);
  return Math.exp(-x - order * Math.log(x)) / (x + 1 + order - rest);
}

/** The same for any x. Below SERIES_REACH it adds the integral up to there, term by term. */
function tailFunction(order: number): (x: number) => number {
  const far = farTail(order, SERIES_REACH);
  const factors = new Float64Array(SERIES_TERMS).map(
    (_, k) => ((-1) ** k * SERIES_REACH ** (k - order)) / (gamma(k + 1) * (k - order)),
  );
  return (x) => {
    if (x >= SERIES_REACH) return farTail(order, x);
    const ratio = x / SERIES_REACH;
    const logarithm = Math.log(ratio);
    let total =
      far - factors[0] * Math.expm1(-order * logarithm) - factors[1] * Math.expm1((1 - order) * logarithm);
    for (let k = 2, power = Math.exp((2 - order) * logarithm); k < SERIES_TERMS; k++, power *= ratio)
      total += factors[k] * (1 - power);
    return total;
  };
}

export function temperedKernel(order: number, rate: number): MemoryKernel {
  if (order === 1) return caputoKernel(1);
  const scale = order / gamma(1 - order);
  const tail = tailFunction(order);
  const last = { gap: NaN, length: NaN, mean: 0, firstMoment: 0 };

  /** A formula asks for the mean and the first moment of an interval in turn, and one pass gives both. */
  function integrate(gap: number, length: number): typeof last {
    if (gap === last.gap && length === last.length) return last;
    const reach = rate * gap > 2 * NEGLIGIBLE_DECAY ? 0 : Math.min(length, NEGLIGIBLE_DECAY / rate);
    let [first, second, done] = [0, 0, 0];
    if (gap === 0) {
      // g is singular at 0, so the first panel is integrated term by term.
      done = Math.min(length, 1 / rate);
      for (let k = 0, term = done ** (1 - order); k < SERIES_TERMS; term *= (-rate * done) / ++k) {
        first += term / (k + 1 - order);
        second += term * (length / (k + 1 - order) - done / (k + 2 - order));
      }
    }
    while (done < reach) {
      const widest = Math.min(gap + done, 2 / rate);
      const width = Math.min(widest, reach - done);
      const { nodes, weights } = RULES.find((rule) => width <= rule.width * widest) ?? RULES[0];
      for (let k = 0; k < nodes.length; k++) {
        const inside = done + width * nodes[k];
        const part =
          width *
          weights[k] *
          inside *
          Math.exp(-(order + 1) * Math.log(gap + inside) - rate * (gap + inside));
        first += part;
        second += part * (length - inside);
      }
      done = width < widest ? reach : done + width;
    }
    last.gap = gap;
    last.length = length;
    last.mean = scale * (rate ** order * tail(rate * (gap + length)) + first / length);
    last.firstMoment = (scale * second) / length;
    return last;
  }
  return {
    mean: (gap, length) => integrate(gap, length).mean,
    firstMoment: (gap, length) => integrate(gap, length).firstMoment,
  };
}
