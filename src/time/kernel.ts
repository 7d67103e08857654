import { gamma } from '../special/gamma.js';
import { polynomialPower } from '../special/series.js';

/**
 * Integrals of a memory kernel k(t − s) over an interval of s that has the given `length` and ends `gap` before t.
 * A formula built on piecewise polynomials needs nothing else from the derivative.
 */
export interface MemoryKernel {
  /** The mean of k over the interval. */
  mean(gap: number, length: number): number;
  /** The mean of k·2(s − midpoint). */
  firstMoment(gap: number, length: number): number;
}

/** At order 1 the kernel is a point mass at s = t. */
const INSTANT: MemoryKernel = {
  mean: (gap, length) => (gap > 0 ? 0 : 1 / length),
  firstMoment: (gap) => (gap > 0 ? 0 : 1),
};

/** Up to this ratio of an interval's half-length to the distance of its middle, series serve better than closed forms. */
const FAR = 0.4;
/** Enough for float64 at that ratio. */
const TERMS = 22;

/**
 * k(r) = r^−order / Γ(1 − order). Far back the closed forms cancel. Expanding k about the interval's middle m, with
 * q = length/2m and c_j = (order)_j / j!, gives series of positive terms, and they are faster too:
 *
 *     mean = k(m)·Σ c_j·q^j/(j + 1) over even j,     firstMoment = 2m·k(m)·Σ c_j·q^(j+1)/(j + 2) over odd j.
 */
export function caputoKernel(order: number): MemoryKernel {
  if (order === 1) return INSTANT;
  const p = 1 - order;
  const scale = 1 / gamma(1 + p);
  const c = polynomialPower([1, -1], -order, 2 * TERMS);
  const [even, odd] = [0, 1].map((parity) =>
    new Float64Array(TERMS).map((_, k) => (scale * p * c[2 * k + parity]) / (2 * k + 2 * parity + 1)),
  );

  /** (gap + length)^p − gap^p, without the cancellation. */
  const rise = (gap: number, length: number): number =>
    gap > 0 ? gap ** p * Math.expm1(p * Math.log1p(length / gap)) : length ** p;

  function series(coefficients: Float64Array, q: number): number {
    let total = 0;
    for (let k = 0, power = 1; k < TERMS && power > 1e-17; k++, power *= q * q)
      total += coefficients[k] * power;
    return total;
  }

  // A formula asks for the mean and the first moment of an interval in turn, and the power is most of the cost of each.
  const last = { middle: NaN, power: NaN };
  function powerAt(middle: number): number {
    if (middle !== last.middle) last.power = Math.exp(-order * Math.log((last.middle = middle)));
    return last.power;
  }

  return {
    mean(gap, length) {
      const middle = gap + length / 2;
      const q = length / (2 * middle);
      return q > FAR ? (scale * rise(gap, length)) / length : powerAt(middle) * series(even, q);
    },
    firstMoment(gap, length) {
      const middle = gap + length / 2;
      const q = length / (2 * middle);
      if (q <= FAR) return length * q * powerAt(middle) * series(odd, q);
      return (
        (scale * ((2 * gap + order * length) * rise(gap, length) - 2 * p * length * gap ** p)) /
        ((1 + p) * length)
      );
    },
  };
}
