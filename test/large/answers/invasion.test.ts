// Fronts that run into an unstable state, which amplifies whatever is put there.
import { describe, expect, test } from 'vitest';
import { wachspressShifts } from '../../../src/solvers/wachspress.js';
import { BACKENDS, solveQuietly, solveWith } from '../../support/backends.js';
import { massOf, maxDifference, range } from '../../support/numbers.js';

const invasion = (end, changes = {}) => ({
  equation: 'dt(u) = laplacian(u) + 2*u*(1 - u)',
  domain: { x: [0, 110], y: [0, 100] },
  grid: [72, 64],
  initial: 'exp(-(x - 20)^2/4 - (y - 20)^2/4)',
  boundary: 0,
  time: { end, steps: 15 * end, mesh: 'uniform' },
  ...changes,
});

const VARIANTS = [
  ['Dirichlet sides', {}],
  [
    'insulated and periodic sides',
    { boundary: { left: { derivative: 0 }, right: { derivative: 0 }, bottom: 'periodic', top: 'periodic' } },
  ],
  [
    'a varying medium',
    { equation: 'dt(u) = dx((1 + y/200)*dx(u)) + dy((1 - x/300)*dy(u)) - 0.2*dx(u) + 2*u*(1 - u)' },
  ],
  ['an implicit reaction', { method: { reaction: 'implicit' } }],
  [
    'growth that needs a second unknown',
    {
      equation: ['dt(u) = laplacian(u) + 2*s*u - 0.2*u', 'dt(s) = laplacian(s) - 2*s*u'],
      initial: { u: invasion(1).initial, s: 1 },
      boundary: { derivative: 0 },
    },
  ],
];

test.each(VARIANTS)(
  'with %s, line solves give what transforms give while those are still right',
  async (_, changes) => {
    // For this long, only float32 needs line solves.
    const [cpu, gpu] = await Promise.all(BACKENDS.map((backend) => solveWith(backend, invasion(6, changes))));
    expect(maxDifference(gpu.u, cpu.u)).toBeLessThan(2e-5);
  },
);

describe.each(BACKENDS)('on the %s', (backend) => {
  test.each(VARIANTS)('with %s, the far corner stays empty', async (_, changes) => {
    const { u, x } = await solveQuietly(backend, invasion(20, changes));
    expect(Math.min(...u)).toBeGreaterThan(-1e-6);
    expect(Math.max(...u)).toBeGreaterThan(0.3);
    expect(Math.abs(u[40 * x.length + 70])).toBeLessThan(1e-6);
  });
});

test('the front is as fast in float32 as in float64, and as in 1D', async () => {
  const strip = { initial: 'x < 10', boundary: { derivative: 0 } };
  const line = await solveWith('cpu', invasion(30, { ...strip, domain: { x: [0, 110] }, grid: 72 }));
  for (const backend of BACKENDS) {
    const plane = await solveWith(backend, invasion(30, { ...strip, grid: [72, 4] }));
    expect(massOf(plane) / 100 / massOf(line)).toBeCloseTo(1, backend === 'cpu' ? 8 : 4);
  }
});

test.each([1, 1.2, 50, 1e7])('the shifts for a spread of %d damp every eigenvalue', (spread) => {
  const shifts = wachspressShifts(0.5, 0.5 * spread, 1e-9);
  const errors = range(2001).map((k) =>
    shifts.reduce((error, p) => error * (1 - (2 * p) / (p + 0.5 * spread ** (k / 2000))) ** 2, 1),
  );
  expect(Math.max(...errors)).toBeLessThan(1.01e-9);
  // Zolotarev's bound.
  expect(shifts.length).toBeLessThanOrEqual(Math.ceil((Math.log(4 * spread) * Math.log(4e9)) / Math.PI ** 2));
});
