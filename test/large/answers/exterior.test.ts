import { describe, expect, test } from 'vitest';
import { BACKENDS, solveQuietly, solveWith } from '../../support/backends.js';
import { maxDifference } from '../../support/numbers.js';
import { lineProblem, planeProblem } from '../../support/problems.js';

/** The derivative from one end of 1 + z², with z the distance from that end, and the part that its 1 makes. */
const smooth = (z, b) => `2*(${z})^(2 - ${b})/gamma(3 - ${b})`;
const singular = (z, b) => `(${z})^(-${b})/gamma(1 - ${b})`;

describe.each(BACKENDS)('on the %s', (backend) => {
  test.each([
    ['left_x(u, 1.7) - right_y(u, 0.4)', {}],
    ['(1 + x)*riesz_x(u, 1.2) + riesz_y(u, 0.7)', { step: 'adi', space: 'spline' }],
    ['dx((1 + x)*left_x(u, 0.6)) - dy((2 - y)*right_y(u, 0.8))', { time: 'l2-1sigma' }],
    ['riesz_x(u, 0.6) + laplacian(u)', { stencil: 'compact-4', space: 'lubich-4' }],
    ['frac_laplacian(u, 0.8)', {}],
  ])('under %s with %j, a field follows its surroundings', async (terms, method) => {
    const problem = planeProblem({
      equation: `dt(u) = ${terms} + 20`,
      initial: -77,
      boundary: '20*t - 77',
      exact: '20*t - 77',
      time: { end: 1, steps: 6 },
      method,
    });
    expect((await solveWith(backend, problem)).error.max).toBeLessThan(backend === 'cpu' ? 1e-9 : 5e-5);
  });

  test.each([
    ['by default', `-left_x(u, 0.3) + ${smooth('x', 0.3)}`, 'x', undefined],
    ['from the left', `-left_x(u, 0.3) + ${smooth('x', 0.3)} + ${singular('x', 0.3)}`, 'x', 0],
    ['from the right', `right_x(u, 1.4) - ${smooth('1 - x', 1.4)} + 2*${singular('1 - x', 1.4)}`, '1 - x', 3],
    ['in a flux', `-dx(right_x(u, 0.4)) - ${smooth('1 - x', 1.4)} - ${singular('1 - x', 1.4)}`, '1 - x', 0],
  ])('a one-sided derivative converges %s', async (_, terms, z, exterior) => {
    const errorOn = async (grid) => {
      const exact = `1 + (${z})^2`;
      const problem = {
        equation: `dt(u) = ${terms}`,
        grid,
        initial: exact,
        boundary: exact,
        exterior,
        exact,
      };
      return (await solveWith(backend, lineProblem({ ...problem, time: { end: 5, steps: 20 } }))).error.max;
    };
    const [coarse, fine] = [await errorOn(25), await errorOn(100)];
    expect(fine).toBeLessThan(Math.min(2e-4, coarse / 8));
  });

  test.each([
    [`riesz_x(u, 1.5) + (${singular('x', 1.5)} + ${singular('1 - x', 1.5)})/(2*cos(0.75*pi))`, 1e-6],
    ['riesz_x(u, 1) + (1/x + 1/(1 - x))/pi', 1e-6],
    // The flux x²·x^−0.6/Γ(0.4) is differenced, so it is not exact.
    ['dx(x^2*left_x(u, 0.6)) + dxx(u) - 1.4*x^0.4/gamma(0.4)', 2e-5],
  ])('with zero outside, a constant has the textbook derivative in %s', async (terms, error) => {
    const problem = {
      equation: `dt(u) = ${terms}`,
      grid: 40,
      initial: 1,
      boundary: 1,
      exterior: 0,
      exact: 1,
    };
    expect((await solveWith(backend, lineProblem(problem))).error.max).toBeLessThan(error);
  });

  test('between two baths the steady state is the chance of leaving on the left', async () => {
    const baths = { initial: 0, boundary: { left: 1, right: 0 }, time: { end: 60, steps: 30 } };
    const problem = lineProblem({ ...baths, equation: 'dt(u) = riesz_x(u, 1)', grid: 300 });
    const { u } = await solveQuietly(backend, problem);
    // For the Cauchy process that is the arcsine law.
    expect(u[75]).toBeCloseTo((2 / Math.PI) * Math.acos(Math.sqrt(0.25)), 2);
    expect(maxDifference((await solveWith(backend, { ...problem, exterior: 'x < 0.5' })).u, u)).toBe(0);
  });
});

test.each([
  [{ equation: 'dt(u) = riesz_x(u, 1.5)', exterior: 'exp(-x^2)' }, 'exterior', /changes with the distance/],
  [
    { equation: 'dt(u) = riesz_x(u, 1.5)', exterior: 'K', parameters: { K: new Float64Array(91) } },
    'exterior',
    /node data/,
  ],
  [{ equation: 'dt(u) = frac_laplacian(u, 1.5)', boundary: 1, exterior: 0 }, 'exterior', /one value/],
  [
    { equation: 'dt(u) = frac_laplacian(u, 1.5)', boundary: { left: 1, right: 0, bottom: 0, top: 0 } },
    'boundary.right',
    /one value/,
  ],
  [
    { equation: 'dt(u) = dxx(u) + riesz_x(u, 0.5)', exterior: 1, method: { stencil: 'compact-4' } },
    'method.stencil',
    /exterior/,
  ],
])('data that cannot be served is refused: %j', async (changes, key, message) => {
  await expect(solveWith('cpu', planeProblem(changes))).rejects.toMatchObject({
    key,
    message: expect.stringMatching(message),
  });
});
