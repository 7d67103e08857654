/** The largest difference; NaN if there is one anywhere, so that no comparison passes. */
export function maxDifference(a, b) {
  if (a.length !== b.length) throw new Error(`lengths differ: ${a.length} and ${b.length}`);
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

export function relativeDifference(actual, expected) {
  return maxDifference(actual, expected) / maxDifference(expected, new Float64Array(expected.length));
}

/** Seeded numbers in (−1, 1) that float32 holds exactly. */
export function randomValues(length, seed = 1) {
  let state = seed * 48271;
  return Float64Array.from({ length }, () =>
    Math.fround(((state = (state * 48271) % 2147483647) / 2147483647) * 2 - 1),
  );
}

export function range(length, first = 0) {
  return Array.from({ length }, (_, index) => first + index);
}

/** Gaussian elimination with row pivoting, on an array of rows. */
export function solveDense(matrix, rightSide) {
  const rows = matrix.map((row, i) => Float64Array.from([...row, rightSide[i]]));
  const n = rows.length;
  for (let k = 0; k < n; k++) {
    const pivot = range(n - k, k).reduce((best, i) =>
      Math.abs(rows[i][k]) > Math.abs(rows[best][k]) ? i : best,
    );
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (let i = k + 1; i < n; i++) {
      const factor = rows[i][k] / rows[k][k];
      if (factor !== 0) for (let j = k; j <= n; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  const solution = new Float64Array(n);
  for (let i = n - 1; i >= 0; i--) {
    solution[i] = (rows[i][n] - solution.reduce((sum, value, j) => sum + rows[i][j] * value, 0)) / rows[i][i];
  }
  return solution;
}

/** A power of a symmetric matrix that has no negative eigenvalue, by Jacobi's rotations. */
export function symmetricPower(matrix, exponent) {
  const a = matrix.map((row) => [...row]);
  const indices = range(a.length);
  const vectors = indices.map((i) => indices.map((j) => Number(i === j)));
  for (let sweep = 0; sweep < 12; sweep++) {
    for (const [p, q] of indices.flatMap((p) => range(p).map((q) => [q, p]))) {
      if (a[p][q] === 0) continue;
      const angle = Math.atan((2 * a[p][q]) / (a[q][q] - a[p][p])) / 2;
      const rotate = (u, v) => [
        Math.cos(angle) * u - Math.sin(angle) * v,
        Math.sin(angle) * u + Math.cos(angle) * v,
      ];
      for (const row of [...a, ...vectors]) [row[p], row[q]] = rotate(row[p], row[q]);
      for (const k of indices) [a[p][k], a[q][k]] = rotate(a[p][k], a[q][k]);
    }
  }
  // A zero eigenvalue comes out as rounding, which a small exponent would magnify.
  const powers = indices.map((k) => (a[k][k] < 1e-9 ? 0 : a[k][k] ** exponent));
  return vectors.map((u) =>
    vectors.map((v) => powers.reduce((sum, power, k) => sum + u[k] * power * v[k], 0)),
  );
}

/** The integral of a field by the trapezoid rule. */
export function massOf({ u, x, y = undefined }) {
  const weight = (i, axis) =>
    axis ? ((i % (axis.length - 1) ? 1 : 0.5) * (axis.at(-1) - axis[0])) / (axis.length - 1) : 1;
  return u.reduce(
    (sum, value, k) => sum + value * weight(k % x.length, x) * weight(Math.floor(k / x.length), y),
    0,
  );
}
