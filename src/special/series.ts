import { gamma } from './gamma.js';

/** The first Taylor coefficients of polynomial(z)^exponent, by J. C. P. Miller's recurrence. */
export function polynomialPower(
  polynomial: readonly number[],
  exponent: number,
  count: number,
): Float64Array {
  const series = new Float64Array(count);
  series[0] = polynomial[0] ** exponent;
  for (let k = 1; k < count; k++) {
    for (let m = 1; m <= Math.min(k, polynomial.length - 1); m++)
      series[k] += ((exponent + 1) * m - k) * polynomial[m] * series[k - m];
    series[k] /= k * polynomial[0];
  }
  return series;
}

/** Σ (1 − z)^k / k for k from 1 to `order`: the backward difference formula of that order. */
export function backwardDifference(order: number): number[] {
  const polynomial = new Array<number>(order + 1).fill(0);
  for (let k = 1; k <= order; k++)
    polynomialPower([1, -1], k, k + 1).forEach((coefficient, m) => (polynomial[m] += coefficient / k));
  return polynomial;
}

/** From here on, two terms of Stirling's series give float64. */
const TABULATED = 4096;

/** The coefficient of z^j in (1 − z)^−a for 0 ≤ a ≤ 1, which is Γ(j + a)/(Γ(a)·j!), for any j in bounded time. */
export function binomialTail(a: number): (j: number) => number {
  const table = polynomialPower([1, -1], -a, TABULATED);
  const scale = a / gamma(1 + a);
  const bernoulli = (a * (a - 1) * (a - 2)) / 8;
  return (j) => {
    const z = j + a / 2;
    return j < TABULATED ? table[j] : scale * z ** (a - 1) * (1 - bernoulli / (3 * z * z));
  };
}

/**
 * The central difference of order `count`, with spacing 1, of max(x, 0)^power. Far out the terms cancel, so there it
 * is summed as a binomial series in 1/x.
 */
export function differenceOfPower(count: number, power: number): (x: number) => number {
  const signs = polynomialPower([1, -1], count, count + 1);
  const offset = (m: number): number => count / 2 - m;
  const series = polynomialPower([1, 1], power, 40).map(
    (binomial, k) => binomial * signs.reduce((moment, sign, m) => moment + sign * offset(m) ** k, 0),
  );
  return (x) =>
    x < 2 * count
      ? signs.reduce((total, sign, m) => total + sign * Math.max(x + offset(m), 0) ** power, 0)
      : x ** power * series.reduceRight((total, coefficient) => total / x + coefficient, 0);
}
