import gamma from '@stdlib/math-base-special-gamma';

export { gamma };

/** 1/Γ(x), which is 0 at the poles of Γ. */
export function reciprocalGamma(x: number): number {
  return x <= 0 && Number.isInteger(x) ? 0 : 1 / gamma(x);
}
