// The optimal shifts of the ADI iteration for two commuting operators whose eigenvalues lie between `low` and `high`.

/** Jacobi's dn at a share of its quarter period, for the complementary modulus `ratio`, by the arithmetic-geometric mean. */
function deltaAmplitude(share: number, ratio: number): number {
  const contractions: number[] = [];
  for (let [a, b] = [1, ratio]; a - b > 1e-15 * a; [a, b] = [(a + b) / 2, Math.sqrt(a * b)])
    contractions.push((a - b) / (a + b));
  const amplitude = contractions.reduceRight(
    (angle, contraction) => (angle + Math.asin(contraction * Math.sin(angle))) / 2,
    (2 ** contractions.length * share * Math.PI) / 2,
  );
  return Math.hypot(Math.cos(amplitude), ratio * Math.sin(amplitude));
}

/** The fewest that reduce the error by `tolerance`, rising. The error is largest at the ends of the range. */
export function wachspressShifts(low: number, high: number, tolerance: number): number[] {
  for (let count = 1; ; count++) {
    const shifts = Array.from(
      { length: count },
      (_, k) => high * deltaAmplitude(1 - (k + 0.5) / count, low / high),
    );
    if (!(shifts.reduce((error, shift) => error * ((shift - low) / (shift + low)) ** 2, 1) > tolerance))
      return shifts;
  }
}
