import gamma from '@stdlib/math-base-special-gamma';
import { describe, expect, test } from 'vitest';
import { mittagLeffler } from '../../host/index.js';
import { binomialTail } from '../../src/special/series.js';
import { TIME_FORMULAS } from '../../src/time/formulas.js';
import { caputoKernel } from '../../src/time/kernel.js';
import { listedMesh } from '../../src/time/mesh.js';
import { BACKENDS, observedOrder, solveWith } from '../support/backends.js';
import { naiveWeights } from '../support/naive-solver.js';
import { range, relativeDifference } from '../support/numbers.js';
import { caputoConvolution, lineProblem, modeRate } from '../support/problems.js';

/** The stencil is exact on a parabola, so with the solution `size`·x(1 − x) all of the error is in time. */
function orderInTime(equation, size, time, method, a) {
  const problem = (steps) =>
    lineProblem({
      equation,
      parameters: { a, P: 'x*(1 - x)' },
      initial: `${size}*P`,
      exact: `${size}*P`,
      time: { end: 2, steps, ...time },
      method,
    });
  return observedOrder(problem(512), problem(1024));
}

describe.each(Object.entries(TIME_FORMULAS))('%s', (name, { accuracy, isClassical, needsEqualSteps }) => {
  const meshes = needsEqualSteps ? ['uniform'] : ['uniform', 'graded'];
  const method = { time: name, theta: name === 'theta' ? 0.7 : undefined };

  test.each((isClassical ? [1] : [0.3, 0.5, 0.8, 1]).flatMap((a) => meshes.map((mesh) => [a, mesh])))(
    'converges at its declared order, for α = %d on a %s mesh',
    async (a, mesh) => {
      const equation = 'caputo(u, a) = dxx(u) + 24*t^(4 - a)/gamma(5 - a)*P + 2*t^4';
      expect(
        Math.abs((await orderInTime(equation, 't^4', { mesh }, method, a)) - accuracy(a, 0.7)),
      ).toBeLessThan(0.07);
    },
  );
});

describe.each(['l1-2', 'l1', 'l2-1sigma'])('%s', (time) => {
  const order = TIME_FORMULAS[time].accuracy(0.6);

  test.each([
    [
      'tempered(u, a, 1.5) = dxx(u) + exp(-1.5*t)*(24*t^(4 - a)/gamma(5 - a)*P + 2 + 2*t^4)',
      'exp(-1.5*t)*(1 + t^4)',
      0,
    ],
    [
      'hadamard(u, a) = dxx(u) + 24*log(4*t)^(4 - a)/gamma(5 - a)*P + 2 + 2*log(4*t)^4',
      '(1 + log(4*t)^4)',
      0.25,
    ],
  ])('keeps its order for %s', async (equation, size, start) => {
    expect(
      Math.abs((await orderInTime(equation, size, { start, mesh: 'uniform' }, { time }, 0.6)) - order),
    ).toBeLessThan(0.07);
  });

  test.each([0.05, 0.5, 0.99, 1])('has the textbook weights on an uneven mesh, for α = %d', (alpha) => {
    const times = [0.5, 0.6, 0.62, 0.9, 1, 1.7, 1.75, 2, 3];
    const { weight } = caputoConvolution(time, alpha, listedMesh(times));
    for (const n of range(times.length - 1)) {
      const onLevels = range(n + 2).map((l) => (l > 0 ? weight(n, l - 1) : 0) - (l <= n ? weight(n, l) : 0));
      // The textbook forms lose (span / shortest step)² = 15,000 times the rounding error.
      expect(relativeDifference(onLevels, naiveWeights(time, alpha, times, n))).toBeLessThan(
        15_000 * Number.EPSILON,
      );
    }
  });
});

test.each([
  [2, {}, 0.6],
  [2, { time: 'trapezoid' }, 0.6],
  [2, { time: 'lubich' }, 0.6],
  [2, { time: 'crank-nicolson', rl: 'lubich' }, 0.6],
  // At a = 0.6 the rectangle rule's τ^(2 − a) outweighs Euler's τ, and cancels it near 20,000 steps.
  [1, { time: 'l1' }, 0.1],
  [1, { time: 'grunwald' }, 0.6],
])('two rl terms beside ordinary ones are of order %i with %j', async (order, method, a) => {
  const equation =
    'dt(u) = t*rl(dxx(u), a) + rl(dxx(u)/2 - u, 0.2) + dxx(u) - u + (4*t^3 + t^4)*P + 2*t^4 + ' +
    '48*t^(5 - a)/gamma(5 - a) + 24*t^3.8/gamma(4.8)*(1 + P)';
  const observed = await orderInTime(equation, 't^4', {}, { ...method, reaction: 'implicit' }, a);
  expect(Math.abs(observed - order)).toBeLessThan(0.1);
});

describe.each(BACKENDS)('on the %s, 256 default steps', (backend) => {
  const rate = 0.2 * modeRate(1, 8);

  test.each(
    [0.1, 0.5, 0.9].flatMap((a) => [
      [`dt(u) = rl(0.2*dxx(u), ${1 - a})`, 0, mittagLeffler(-rate, a)],
      [`tempered(u, ${a}, 0.7) = 0.2*dxx(u)`, 0, Math.exp(-0.7) * mittagLeffler(-rate, a)],
      [`hadamard(u, ${a}) = 0.2*dxx(u)`, 1, mittagLeffler(-rate * Math.LN2 ** a, a)],
    ]),
  )('follow a mode that decays by %s', async (equation, start, expected) => {
    const { u } = await solveWith(
      backend,
      lineProblem({ equation, time: { start, end: start + 1, steps: 256 } }),
    );
    expect(Math.abs(u[4] - expected)).toBeLessThan(1e-5);
  });
});

test('derivatives of three kinds add up', async () => {
  // The tempered derivative of (t − 1)², by the series of the exponential.
  const tempered = range(40).map(
    (k) => `${(gamma(k + 3) / gamma(k + 1) / gamma(k + 2.6)) * 0.5 ** k}*(t - 1)^${k + 1.6}`,
  );
  const equation = `tempered(u, 0.4, 0.5) + 2*caputo(u, a) + hadamard(u, 1) = dxx(u) + 2*(t - 1)^2 + P*(exp(0.5 - t/2)*(${tempered.join(' + ')}) + 4*(t - 1)^(2 - a)/gamma(3 - a) + 2*t*(t - 1))`;
  expect(await orderInTime(equation, '(t - 1)^2', { start: 1 }, {}, 0.6)).toBeGreaterThan(1.9);
});

test.each([0.01, 0.5, 0.99])(
  'the Grünwald weights of order %d go on past their table without a seam',
  (a) => {
    const tail = binomialTail(a);
    for (const j of [4095, 4096, 4097, 1e7])
      expect(tail(j) / tail(j - 1) / ((j - 1 + a) / j)).toBeCloseTo(1, 12);
  },
);

test('a tiny interval far back keeps its digits, where the closed forms cancel', () => {
  const kernel = caputoKernel(0.5);
  const length = 1e-13;
  // k(r) = 1/√(πr), so the mean tends to k(1), and the first moment to −k′(1)·length²/6.
  expect(kernel.mean(1, length) * Math.sqrt(Math.PI)).toBeCloseTo(1, 12);
  expect((kernel.firstMoment(1, length) * 12 * Math.sqrt(Math.PI)) / length ** 2).toBeCloseTo(1, 12);
});
