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
