import { describe, expect, test } from 'vitest';
import { discretise, TIME_FORMULAS } from '../../src/time/formulas.js';
import { caputoKernel } from '../../src/time/kernel.js';
import { listedMesh } from '../../src/time/mesh.js';
import { solveWith } from '../support/backends.js';
import { naiveWeights } from '../support/naive-solver.js';
import { range, relativeDifference } from '../support/numbers.js';
import { lineProblem } from '../support/problems.js';

const FORMULAS = Object.keys(TIME_FORMULAS);

describe.each(FORMULAS)('%s', (formula) => {
  test.each([0.3, 0.5, 0.8, 1].flatMap((alpha) => ['uniform', 'graded'].map((mesh) => [alpha, mesh])))(
    'converges at its declared order, for α = %d on a %s mesh',
    async (alpha, mesh) => {
      // The stencil is exact on a parabola, so all of the error is in time.
      const errorWith = async (steps) => {
        const problem = lineProblem({
          equation: 'caputo(u, a) = dxx(u) + 24*t^(4 - a)/gamma(5 - a)*x*(1 - x) + 2*t^4',
          parameters: { a: alpha },
          initial: 0,
          time: { end: 1, steps, mesh },
          method: { time: formula },
          exact: 't^4*x*(1 - x)',
        });
        return (await solveWith('cpu', problem)).error.max;
      };
      const order = Math.log2((await errorWith(512)) / (await errorWith(1024)));
      expect(Math.abs(order - TIME_FORMULAS[formula].accuracy(alpha))).toBeLessThan(0.07);
    },
  );

  test.each([0.05, 0.5, 0.99, 1])('has the textbook weights on an uneven mesh, for α = %d', (order) => {
    const times = [0.5, 0.6, 0.62, 0.9, 1, 1.7, 1.75, 2, 3];
    const { weight } = discretise(formula, [{ order, coefficient: 1 }], listedMesh(times));
    for (const n of range(times.length - 1)) {
      const onLevels = range(n + 2).map((l) => (l > 0 ? weight(n, l - 1) : 0) - (l <= n ? weight(n, l) : 0));
      // The textbook forms lose (span / shortest step)² = 15,000 times the rounding error.
      expect(relativeDifference(onLevels, naiveWeights(formula, order, times, n))).toBeLessThan(
        15_000 * Number.EPSILON,
      );
    }
  });
});

test('a tiny interval far back keeps its digits, where the closed forms cancel', () => {
  const kernel = caputoKernel(0.5);
  const length = 1e-13;
  // k(r) = 1/√(πr), so the mean tends to k(1), and the tilt to −k′(1)·length²/6.
  expect(kernel.mean(1, length) * Math.sqrt(Math.PI)).toBeCloseTo(1, 12);
  expect((kernel.tilt(1, length) * 12 * Math.sqrt(Math.PI)) / length ** 2).toBeCloseTo(1, 12);
});
