import { gamma } from '../special/gamma.js';

/**
 * Integrals of a memory kernel k(t − s) over an interval of s that has the given `length` and ends `gap` before t.
 * A formula built on piecewise polynomials needs nothing else from the derivative.
 */
export interface MemoryKernel {
  /** The mean of k over the interval. */
  mean(gap: number, length: number): number;
  /** The mean of k·2(s − midpoint). */
  tilt(gap: number, length: number): number;
}

/** At order 1 the kernel is a point mass at s = t. */
const INSTANT: MemoryKernel = {
  mean: (gap, length) => (gap > 0 ? 0 : 1 / length),
  tilt: (gap) => (gap > 0 ? 0 : 1),
};

/** k(r) = r^−order / Γ(1 − order). */
export function caputoKernel(order: number): MemoryKernel {
  if (order === 1) return INSTANT;
  const p = 1 - order;
  const scale = 1 / gamma(1 + p);

  /** (gap + length)^p − gap^p, without the cancellation. */
  const rise = (gap: number, length: number): number =>
    gap > 0 ? gap ** p * Math.expm1(p * Math.log1p(length / gap)) : length ** p;

  return {
    mean: (gap, length) => (scale * rise(gap, length)) / length,
    tilt(gap, length) {
      const middle = gap + length / 2;
      const q = length / (2 * middle);
      if (q > 0.4) {
        return (
          (scale * ((2 * gap + order * length) * rise(gap, length) - 2 * p * length * gap ** p)) /
          ((1 + p) * length)
        );
      }
      // Further back the closed form cancels to nothing. Expanding k about the midpoint gives a series of
      // positive terms: the sum over odd j of (order)_j / j! · q^(j+1) / (j + 2).
      let series = 0;
      for (let j = 1, term = order * q * q; term > 1e-17 * series; j += 2) {
        series += term / (j + 2);
        term *= (q * q * (order + j) * (order + j + 1)) / ((j + 1) * (j + 2));
      }
      return 2 * scale * p * middle ** p * series;
    },
  };
}
