import { describe, expect, test } from 'vitest';
import { BACKENDS, solveQuietly, solveWith } from '../../support/backends.js';
import { massOf, maxDifference, range } from '../../support/numbers.js';
import { lineProblem, planeProblem } from '../../support/problems.js';

const wall = (ratio) => ({ derivative: `${ratio}*u` });

describe.each(BACKENDS)('on the %s', (backend) => {
  const rounding = backend === 'cpu' ? 1e-8 : 2e-5;

  test.each([{}, { drift: 'exponential' }, { step: 'adi' }])(
    'closed walls keep the mass of v*dx(u), with %j',
    async (method) => {
      const problem = planeProblem({
        equation: 'caputo(u, 0.8) = 0.1*laplacian(u) - dx(u) + 0.5*dy(u)',
        initial: 1,
        boundary: { left: wall(-10), right: wall(10), bottom: wall(5), top: wall(-5) },
        time: { end: 3, steps: 30 },
        method,
      });
      expect(Math.abs(massOf(await solveWith(backend, problem)) - 1)).toBeLessThan(rounding);
    },
  );

  test.each(['-3*dx(u)', '-dx(3*u)'])(
    'exponential drift is exact at rest for %s, at any Péclet number',
    async (drift) => {
      for (const K of [2, 0.1, 0.002]) {
        const problem = lineProblem({
          equation: `dt(u) = ${K}*dxx(u) + ${drift}`,
          initial: 0,
          boundary: { left: 1, right: 0 },
          exact: `(1 - exp(3*(x - 1)/${K}))/(1 - exp(-3/${K}))`,
          time: { end: 30, steps: 60 },
          method: { drift: 'exponential' },
        });
        expect((await solveQuietly(backend, problem)).error.max).toBeLessThan(rounding);
      }
    },
  );

  test('with no diffusion it is upwind, and keeps signs and mass in a flow that turns', async () => {
    const method = { drift: 'exponential', time: 'l1' };
    const { u } = await solveWith(
      backend,
      lineProblem({
        equation: 'dt(u) = -dx(u)',
        initial: 0,
        boundary: { left: 1, right: 0 },
        time: { end: 0.125, steps: 1 },
        method,
      }),
    );
    expect(
      maxDifference(
        u.slice(0, 8),
        range(8).map((i) => 2 ** -i),
      ),
    ).toBeLessThan(rounding);
    const stirred = await solveWith(
      backend,
      planeProblem({
        equation: 'dt(u) = -dx(sin(2*pi*y)*u) - dy(cos(2*pi*x)*u)',
        grid: 16,
        initial: '(0.2 < x < 0.7)*(0.2 < y < 0.7)',
        boundary: 'periodic',
        method,
      }),
    );
    expect(Math.min(...stirred.u)).toBeGreaterThan(-rounding / 10);
    expect(Math.abs(massOf(stirred) - 0.25)).toBeLessThan(rounding);
  });

  // The layer is the row of nodes at y = ½.
  const layered = (K, layer, method = {}) =>
    planeProblem({
      equation: `dt(u) = dx(${K}*dx(u)) + dy(${K}*dy(u))`,
      parameters: {
        M: Float64Array.from(range(13 * 7), (node) => (Math.floor(node / 13) === 3 ? layer : 1)),
      },
      initial: 0,
      boundary: { left: { derivative: 0 }, right: { derivative: 0 }, bottom: 1, top: 0 },
      time: { end: 1e3, steps: 30 },
      method,
    });

  test.each([
    ['M', 0.01, {}, 100],
    ['10^(M - 1)', -1, {}, 100],
    ['M', 0, {}, Infinity],
    ['M', 0.01, { faces: 'arithmetic' }, 2 / 0.505 - 1],
  ])(
    'a layer of node data in %s with the value %d and %j resists as %d cells',
    async (K, layer, method, cells) => {
      const { u } = await solveWith(backend, layered(K, layer, method));
      expect(Math.abs(u[5 * 13 + 4] - 1 / (5 + cells))).toBeLessThan(rounding);
    },
  );
});
