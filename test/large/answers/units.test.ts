// The answer does not depend on the units, on the origins of x and t, or on the zero of u.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BACKENDS, solveQuietly, solveWith } from '../../support/backends.js';
import { maxDifference, range, relativeDifference } from '../../support/numbers.js';
import { lineProblem, modeRate } from '../../support/problems.js';

/*
 * Each problem is in the pure numbers X, Y, S (the time), p and q. L and T are the units of length and time, and U and V
 * those of u and v.
 */
const PROBLEMS = [
  { equation: 'T^0.6*caputo(u, 0.6) = 0.1*L^2*dxx(u) + U*sin(6*S + 3*X) - 2/U^2*u^3', boundary: 'U*S' },
  {
    equation: 'T*dt(u) = L^2*dx((0.05 + p^2/10)*dx(u)) - 0.3*L*dx(u) + U*exp(-30*(X - S)^2)',
    boundary: { derivative: '(U - u)/L' },
  },
  {
    equation:
      'T^0.8*caputo(u, 0.8) = (0.1 + X/5)*L^1.5*riesz_x(u, 1.5) + U*(0.3 < S < 0.5) - U*u^4/(U^4 + u^4)',
    boundary: 'U/2',
  },
  {
    equation: 'T^0.7*tempered(u, 0.7, 2/T) = L^2*dx(K*dx(u)) - 40*U*u/(U/10 + u)',
    boundary: 'U',
    hasData: true,
  },
  {
    equation: [
      'T*dt(u) = 0.02*L^2*dxx(u) + U/V*V*u^3/v^2*V^2/U^3 - u',
      'T^0.9*caputo(v, 0.9) = L^1.2*spectral_x(v, 1.2) + 30*(V*sqrt(p) - v)',
    ],
    boundary: { derivative: 0 },
  },
  {
    equation:
      'T^0.5*caputo(u, 0.5) = L^2*(dx((1 + X*Y)*dx(u)) + 0.2*dyy(u))/5 + 0.1*L^1.3*frac_laplacian(u, 1.3) + u*(1 - p)',
    boundary: 0,
    isPlane: true,
  },
];

function inUnits({ hasData, isPlane, ...problem }, [L, T, U, V], [x0, t0]) {
  const isSystem = Array.isArray(problem.equation);
  const side = [x0 * L, (x0 + 1) * L];
  const initial = 'U*(0.6 + 0.3*cos(3*X))';
  return {
    ...problem,
    parameters: {
      ...{ L, T, U, V, X: `x/L - ${x0}`, S: `t/T - ${t0}`, p: 'u/U' },
      ...(isPlane && { Y: `y/L - ${x0}` }),
      ...(hasData && { K: Float64Array.from(range(17), (i) => 0.1 + (i % 3)) }),
    },
    domain: { x: side, ...(isPlane && { y: side }) },
    grid: isPlane ? [8, 6] : 16,
    initial: isSystem ? { u: initial, v: 'V' } : initial,
    time: { start: t0 * T, end: (t0 + 1) * T, steps: 24 },
  };
}

const unit = fc
  .oneof(fc.constantFrom(-12, 12), fc.integer({ min: -12, max: 12 }))
  .map((power) => 1.7 ** Math.sign(-power) * 10 ** power);
const origin = fc.constantFrom(0, -3, 1e5);

describe.each(BACKENDS)('on the %s', (backend) => {
  const rounding = backend === 'cpu' ? 1e-7 : 2e-5;

  test.each(PROBLEMS)('$equation has one answer in all units', async (problem) => {
    const reference = await solveWith('cpu', inUnits(problem, [1, 1, 1, 1], [0, 0]));
    const property = fc.asyncProperty(
      fc.tuple(unit, unit, unit, unit),
      fc.tuple(origin, origin),
      async (units, origins) => {
        const { fields, warnings } = await solveWith(backend, inUnits(problem, units, origins));
        Object.values(fields).forEach((field, k) =>
          expect(
            relativeDifference(
              [...field].map((value) => value / units[2 + k]),
              Object.values(reference.fields)[k],
            ),
          ).toBeLessThan(rounding),
        );
        expect(warnings.map(({ code }) => code)).toEqual(reference.warnings.map(({ code }) => code));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: backend === 'cpu' ? 30 : 6, endOnFailure: true });
  });

  test('a constant that is added to the data of a linear problem is added to its answer', async () => {
    const drawn = fc.record({
      left: fc.constantFrom('dt(u)', 'caputo(u, 0.4)', 'hadamard(u, 0.7)'),
      terms: fc.constantFrom(
        'laplacian(u) - 2*dx(u)',
        'dx((1 + x*y)*dx(u)) + dyy(u)',
        'left_x(u, 1.6) - right_y(u, 0.5)',
        '(1 + y)*riesz_x(u, 1.3) + dy((1 + y)*left_y(u, 0.7))',
        'spectral_laplacian(u, 1.2)',
        'frac_laplacian(u, 1.4)',
      ),
      constant: fc.constantFrom(-1, 7, 293, -4000),
    });
    const property = fc.asyncProperty(drawn, async ({ left, terms, constant }) => {
      const problem = (C) => ({
        equation: `${left} = 0.1*(${terms}) + x*t`,
        parameters: { C },
        domain: { x: [0, 1], y: [0, 1] },
        grid: [9, 7],
        initial: 'C + sin(3*x + y)',
        boundary: terms.startsWith('frac') ? 'C + sin(t)' : 'C + x*cos(t + y)',
        time: { start: 1, end: 2, steps: 12 },
      });
      const [plain, shifted] = [
        await solveWith('cpu', problem(0)),
        await solveWith(backend, problem(constant)),
      ];
      const ulp = Math.abs(constant) * (backend === 'cpu' ? 2 ** -52 : 2 ** -23);
      expect(
        maxDifference(
          [...shifted.u].map((value) => value - constant),
          plain.u,
        ),
      ).toBeLessThan(rounding / 10 + 3 * ulp);
    });
    await fc.assert(property, { seed: 1, numRuns: 24, endOnFailure: true });
  });

  test('a ripple on a large constant goes on decaying in steps below its rounding', async () => {
    const problem = lineProblem({
      equation: 'dt(u) = 0.1*dxx(u)',
      initial: '1e5 + 3*cos(pi*x)',
      boundary: { derivative: 0 },
      exact: `1e5 + 3*cos(pi*x)*exp(-${0.1 * modeRate(1, 8)}*t)`,
      time: { end: 1, steps: 1500 },
    });
    expect((await solveQuietly(backend, problem)).error.max).toBeLessThan(2 ** -7);
  });

  test("a wave keeps its phase at a clock's time and a map's coordinates", async () => {
    const problem = (x0, t0) =>
      lineProblem({
        equation: `dt(u) = cos(0.5*x - 2*t - (${0.5 * x0 - 2 * t0})) + exp(-(x - 3*t - (${x0 - 3 * t0}))^2) + (x < 2*t + (${x0 - 2 * t0 + 0.0137})) + mod(x + t - ${x0 + t0 - 0.0137}, 4)`,
        domain: { x: [x0, x0 + 8] },
        initial: 0,
        time: { start: t0, end: t0 + 2, steps: 64, mesh: 'uniform' },
      });
    expect(
      maxDifference(
        (await solveWith(backend, problem(4.5e6, 1.8e9))).u,
        (await solveWith('cpu', problem(0, 0))).u,
      ),
    ).toBeLessThan(2e-5);
  });
});
