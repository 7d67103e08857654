// Tempered and Hadamard derivatives over long times.
import gamma from '@stdlib/math-base-special-gamma';
import { describe, expect, test } from 'vitest';
import { mittagLeffler } from '../../../host/index.js';
import { temperedKernel } from '../../../src/time/tempered-kernel.js';
import { BACKENDS, observedOrder, solveQuietly, solveWith } from '../../support/backends.js';
import { range, relativeDifference } from '../../support/numbers.js';
import { lineProblem, modeRate, planeProblem } from '../../support/problems.js';

const k = modeRate(1, 8);

describe.each(BACKENDS)('on the %s', (backend) => {
  test.each([
    [0.3, 1e-3, {}],
    [0.5, 40, {}],
    [0.9, 1e6, {}],
    [1, 40, {}],
    [0.6, 40, { time: { end: 1e5, mesh: 'adaptive', tolerance: 1e-3 } }],
  ])('tempered of order %d and rate %d comes to its rest', async (a, lambda, changes) => {
    const problem = lineProblem({
      equation: `tempered(u, ${a}, ${lambda}) = dxx(u) + sin(pi*x)`,
      time: { end: 1e5, steps: 40 },
      ...changes,
    });
    expect((await solveWith(backend, problem)).u[4] * (lambda ** a + k)).toBeCloseTo(1, 4);
  });

  test.each([5, 1e3, 1e4, 1e9])(
    'less λ^α·u it is a slower dt, and its start gains 1/α, at the rate %d',
    async (lambda) => {
      const slowness = 0.4 * lambda ** -0.6;
      const equation = `3*(tempered(u, 0.4, L) - L^0.4*u) = 3*${slowness / k / 1000}*dxx(u)`;
      const problem = lineProblem({
        equation,
        parameters: { L: lambda },
        jumps: [{ at: 400, add: 'sin(pi*x)' }],
        time: { end: 1000, steps: 800 },
      });
      const { u } = await solveQuietly(backend, problem);
      expect(Math.abs((0.4 * u[4]) / (Math.exp(-1) + Math.exp(-0.6)) - 1)).toBeLessThan(2e-3);
    },
  );

  test.each(['implicit', 'adi', 'lod'])(
    'in 2D the %s step decays as e^(−λt) times Mittag-Leffler',
    async (step) => {
      const rate = 0.02 * (modeRate(1, 12) + modeRate(1, 6));
      const problem = planeProblem({
        equation: 'tempered(u, 0.8, 2) = 0.02*laplacian(u)',
        initial: 'sin(pi*x)*sin(pi*y)',
        exact: `exp(-2*t)*mittag_leffler(-${rate}*t^0.8, 0.8)*sin(pi*x)*sin(pi*y)`,
        time: { end: 1, steps: 400 },
        method: { step },
      });
      expect((await solveWith(backend, problem)).error.max).toBeLessThan(step === 'lod' ? 2e-3 : 1e-5);
    },
  );

  test.each([{ steps: 120 }, { mesh: 'adaptive' }])(
    'Hadamard is followed over twelve decades with %j',
    async (time) => {
      const problem = lineProblem({
        equation: 'hadamard(u, 0.7) = 0.03*dxx(u)',
        time: { start: 1e-3, end: 1e9, ...time },
      });
      const exact = mittagLeffler(-0.03 * k * Math.log(1e12) ** 0.7, 0.7);
      expect((await solveQuietly(backend, problem)).u[4] / exact).toBeCloseTo(1, time.steps ? 3 : 2);
    },
  );
});

test('the default formula is of second order, and its history compresses without loss', async () => {
  const problem = (steps, history = 'compressed', a = 0.6, L = 1.5) =>
    lineProblem({
      equation: 'tempered(u, a, L) = dxx(u) + exp(-L*t)*(24*t^(4 - a)/gamma(5 - a)*P + 2 + 2*t^4)',
      parameters: { a, L, P: 'x*(1 - x)' },
      initial: 'P',
      exact: 'exp(-L*t)*(1 + t^4)*P',
      time: { end: 2, steps },
      method: { history },
    });
  expect(Math.abs((await observedOrder(problem(512), problem(1024))) - 2)).toBeLessThan(0.2);
  for (const a of [0.01, 0.6, 0.9999]) {
    for (const L of [1e-6, 1.5, 60]) {
      const [compressed, full] = await Promise.all(
        ['compressed', 'full'].map((history) => solveWith('cpu', problem(300, history, a, L))),
      );
      expect(Math.abs(compressed.u[4] - full.u[4])).toBeLessThan(1e-11);
    }
  }
});

test.each([0.1, 0.5, 0.95])('the tempered kernel of order %d is its mixture of exponentials', (a) => {
  // H(r) = sin(πa)/π·∫ ρ^a/(λ + ρ)·e^(−(λ + ρ)r) dρ, by the trapezoid rule in log ρ.
  const mixture = (lambda, moment) =>
    range(3500).reduce((sum, j) => {
      const rho = Math.exp(0.2 * j - 100);
      return (
        sum + (0.2 * rho ** a * moment(lambda + rho) * (rho / (lambda + rho))) / (gamma(a) * gamma(1 - a))
      );
    }, 0);
  for (const lambda of [1e-3, 1, 30]) {
    for (const [gap, length] of [
      [0, 0.1],
      [0, 5],
      [0.01, 1],
      [0.3, 0.2],
      [1, 0.01],
    ]) {
      const mean = (s) => (Math.exp(-s * gap) * -Math.expm1(-s * length)) / (s * length);
      const langevin = (z) => (z < 0.01 ? z / 3 - z ** 3 / 45 : 1 / Math.tanh(z) - 1 / z);
      const expected = [mean, (s) => mean(s) * length * langevin((s * length) / 2)].map((moment) =>
        mixture(lambda, moment),
      );
      const kernel = temperedKernel(a, lambda);
      expect(
        relativeDifference([kernel.mean(gap, length), kernel.firstMoment(gap, length)], expected),
      ).toBeLessThan(1e-10);
    }
  }
});
