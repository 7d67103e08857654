import { describe, expect, test } from 'vitest';
import { mittagLeffler } from '../../host/index.js';
import { BACKENDS, solveWith } from '../support/backends.js';
import { maxDifference, range } from '../support/numbers.js';
import { lineProblem, modeRate, planeProblem } from '../support/problems.js';

/** The exact solution at t = 1 of the space-discrete problem on the unit square, for initial data box(x)·box(y). */
function exactBox(alpha, diffusivity, [nx, ny], box) {
  const [alongX, alongY] = [nx, ny].map((n) =>
    range(n - 1, 1).map((k) => {
      const sine = range(n + 1).map((i) => Math.sin((k * Math.PI * i) / n));
      const amplitude = (2 / n) * sine.reduce((sum, value, i) => sum + value * box(i / n), 0);
      return { rate: diffusivity * modeRate(k, n), values: sine.map((value) => amplitude * value) };
    }),
  );
  const field = new Float64Array((nx + 1) * (ny + 1));
  for (const y of alongY) {
    const decays = alongX.map(({ rate }) => mittagLeffler(-(rate + y.rate), alpha));
    const row = range(nx + 1).map((i) =>
      alongX.reduce((sum, { values }, k) => sum + decays[k] * values[i], 0),
    );
    y.values.forEach((factor, j) => row.forEach((value, i) => (field[j * (nx + 1) + i] += factor * value)));
  }
  return field;
}

describe.each(BACKENDS)('on the %s', (backend) => {
  test.each([0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.99])(
    'a box ends within 2e-5 after 256 default steps, for α = %d',
    async (alpha) => {
      for (const diffusivity of [1, 0.01]) {
        const grid = [63, 48];
        const { u } = await solveWith(
          backend,
          planeProblem({
            equation: `caputo(u, ${alpha}) = ${diffusivity}*laplacian(u)`,
            grid,
            initial: '(0.3 < x < 0.7)*(0.3 < y < 0.7)',
            time: { end: 1, steps: 256 },
          }),
        );
        expect(
          maxDifference(
            u,
            exactBox(alpha, diffusivity, grid, (s) => Number(s > 0.3 && s < 0.7)),
          ),
        ).toBeLessThan(2e-5);
      }
    },
  );

  test('a sine mode decays to the known value', async () => {
    const { u } = await solveWith(backend, lineProblem({ grid: 1000, time: { end: 0.2, steps: 1024 } }));
    expect(Math.abs(u[500] - 0.12476774538616894)).toBeLessThan(5e-7);
  });

  test('order 1 gives the heat equation, as does dt', async () => {
    const changes = { time: { end: 0.2, steps: 400 }, exact: `exp(-${modeRate(1, 8)}*t)*sin(pi*x)` };
    const classical = await solveWith(backend, lineProblem({ equation: 'dt(u) = dxx(u)', ...changes }));
    const fractional = await solveWith(
      backend,
      lineProblem({ equation: 'caputo(u, 1) = dxx(u)', ...changes }),
    );
    expect(classical.error.max).toBeLessThan(1e-5);
    expect(fractional.u).toEqual(classical.u);
  });

  test('u = t stays exact as the steps shrink', async () => {
    const problem = lineProblem({
      equation: 'caputo(u, 0.9) = dxx(u) + t^0.1/gamma(1.1)',
      initial: 0,
      boundary: 't',
      time: { end: 1, steps: 4000 },
      exact: 't',
    });
    expect((await solveWith(backend, problem)).error.max).toBeLessThan(backend === 'cpu' ? 1e-11 : 2e-6);
  });

  test('a source that is switched off converges, with no ringing left', async () => {
    // By superposition: the response to a source from t = 0, less the response to one from t = 1.
    const errorWith = async (steps) => {
      const problem = lineProblem({
        equation: 'caputo(u, 0.8) = dxx(u) + 8*(t <= 1)*sin(pi*x)',
        parameters: { k: modeRate(1, 8) },
        initial: 0,
        time: { end: 2, steps, mesh: 'uniform' },
        exact: '8/k*(mittag_leffler(-k*(t - 1)^0.8, 0.8) - mittag_leffler(-k*t^0.8, 0.8))*sin(pi*x)',
      });
      return (await solveWith(backend, problem)).error.max;
    };
    const [coarse, fine] = [await errorWith(100), await errorWith(800)];
    expect(fine).toBeLessThan(coarse / 6);
    expect(fine).toBeLessThan(5e-5);
  });

  test('boundary data may be 0/0 at the start', async () => {
    const front = 'erfc(x/(2*sqrt(t)))';
    const problem = lineProblem({
      equation: 'dt(u) = dxx(u)',
      grid: 200,
      initial: 0,
      boundary: front,
      time: { end: 1, steps: 200 },
      exact: front,
    });
    expect((await solveWith(backend, problem)).error.max).toBeLessThan(1e-5);
  });

  test('each side takes its own values, and the corners those of the left and right', async () => {
    const boundary = { left: 1, right: '2*t', bottom: '6*x', top: '4*y' };
    const { u } = await solveWith(backend, planeProblem({ grid: 2, boundary }));
    expect([...u].toSpliced(4, 1)).toEqual([1, 3, 2, 1, 2, 1, 4, 2]);
  });

  test('a source may have more parts in x and y than a kernel can bind as tables', async () => {
    const parts = range(12, 1).map((k) => `sin(${k}*x*y)*t^${k}/${k}`);
    const { error } = await solveWith(
      backend,
      planeProblem({
        equation: `dt(u) = ${range(12, 1)
          .map((k) => `sin(${k}*x*y)*t^${k - 1}`)
          .join(' + ')}`,
        initial: 0,
        boundary: parts.join(' + '),
        time: { end: 0.5, steps: 200, mesh: 'uniform' },
        method: { time: 'l2-1sigma' },
        exact: parts.join(' + '),
      }),
    );
    expect(error.max).toBeLessThan(3e-6);
  });
});

test.each([
  ['extrapolated', 2],
  ['lagged', 1],
])('the %s reaction is of order %i', async (reaction, order) => {
  const errorWith = async (steps) => {
    const problem = lineProblem({
      equation: 'caputo(u, 0.6) = dxx(u) - u^2 + solution^2 + 6*t^2.4/gamma(3.4)*(1 + x)',
      parameters: { solution: 't^3*(1 + x)' },
      initial: 0,
      boundary: 'solution',
      time: { end: 1, steps },
      method: { reaction },
      exact: 'solution',
    });
    return (await solveWith('cpu', problem)).error.max;
  };
  expect(Math.log2((await errorWith(400)) / (await errorWith(800)))).toBeCloseTo(order, 1);
});

test.each(['implicit', 'adi'])(
  'float32 holds on a fine grid with rough data, with the %s step',
  async (step) => {
    for (const steps of [1, 10]) {
      const problem = planeProblem({
        equation: 'caputo(u, 0.3) = laplacian(u)',
        domain: { x: [0, 4], y: [0, 1] },
        grid: [16, 4096],
        initial: '(1 < x < 3)*(0.2 < y < 0.7)',
        time: { end: 1, steps },
        method: { step },
      });
      const [cpu, gpu] = await Promise.all(BACKENDS.map((backend) => solveWith(backend, problem)));
      expect(maxDifference(gpu.u, cpu.u), `${steps} steps`).toBeLessThan(3e-6);
    }
  },
);
