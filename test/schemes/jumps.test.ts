// Jumps, point masses and adaptive steps.
import { describe, expect, test } from 'vitest';
import { mittagLeffler } from '../../host/index.js';
import { BACKENDS, solverWith, solveWith, testDevice } from '../support/backends.js';
import { maxDifference, range, relativeDifference } from '../support/numbers.js';
import { lineProblem, modeRate, planeProblem } from '../support/problems.js';

const N = 50;
const RELEASES = [
  [0, 0.5],
  [0.4, 0.3],
  [0.8, 0.62],
];

function releases(equation, time, method?) {
  const jumps = RELEASES.map(([at, place]) => ({ at, add: `delta(x - ${place})` }));
  return lineProblem({ equation, grid: N, initial: 0, jumps, time: { end: 1, ...time }, method });
}

/** The exact solution on the grid, as a sum of modes. `decay` takes a mode's rate and its age. */
function released(decay) {
  const modes = range(N - 1, 1).map((k) =>
    RELEASES.reduce(
      (sum, [at, place]) => sum + 2 * Math.sin(k * Math.PI * place) * decay(0.1 * modeRate(k, N), 1 - at),
      0,
    ),
  );
  return range(N + 1).map((i) =>
    modes.reduce((sum, size, k) => sum + size * Math.sin(((k + 1) * Math.PI * i) / N), 0),
  );
}

const relaxing = (a) => (rate, age) => mittagLeffler(-rate * age ** a, a);

describe.each(BACKENDS)('on the %s', (backend) => {
  describe.each([
    ['caputo(u, 0.5) = 0.1*dxx(u)', relaxing(0.5)],
    ['dt(u) = 0.1*dxx(u)', relaxing(1)],
    ['dt(u) = rl(0.1*dxx(u), 0.3)', relaxing(0.7)],
    ['tempered(u, 0.4, 1) = 0.1*dxx(u)', (rate, age) => Math.exp(-age) * relaxing(0.4)(rate, age)],
  ])('three releases under %s', (equation, decay) => {
    const exact = released(decay);

    test('each start their own memory, and their own grading', async () => {
      expect(
        relativeDifference((await solveWith(backend, releases(equation, { steps: 600 }))).u, exact),
      ).toBeLessThan(3e-5);
    });

    test('are followed by adaptive steps, to about their tolerance', async () => {
      const { u, adaptive, steps } = await solveWith(
        backend,
        releases(equation, { mesh: 'adaptive', tolerance: 1e-3 }),
      );
      expect(relativeDifference(u, exact)).toBeLessThan(3e-3);
      expect([...adaptive.times]).toEqual(expect.arrayContaining([0, 0.4, 0.8, 1]));
      expect(adaptive.times).toHaveLength(steps + 1);
    });
  });

  test('adaptive steps reach an error with under a fifth of the uniform steps', async () => {
    const [equation, exact] = ['caputo(u, 0.5) = 0.1*dxx(u)', released(relaxing(0.5))];
    const { u, steps, adaptive } = await solveWith(backend, releases(equation, { mesh: 'adaptive' }));
    const uniform = await solveWith(
      backend,
      releases(equation, { mesh: 'uniform', steps: 5 * (steps + adaptive.rejected) }),
    );
    expect(maxDifference(u, exact)).toBeLessThan(maxDifference(uniform.u, exact));
  });

  test.each([
    ['caputo(u, 0.6) = 0.1*dx((1 + x)*dx(u)) + 4*tanh(40 - 100*t) + (t <= 0.5)', {}],
    [
      'tempered(u, 0.6, 1) + dt(u) = 0.1*laplacian(u) + 4*tanh(40 - 100*t) + (t <= 0.5) - u^3',
      { reaction: 'implicit' },
    ],
    ['dt(u) = rl(0.1*laplacian(u) + 4*tanh(40 - 100*t) + (t <= 0.5), 0.4)', { time: 'trapezoid' }],
    ['caputo(u, 0.6) = 0.1*laplacian(u) + 4*tanh(40 - 100*t) + (t <= 0.5)', { step: 'lod' }],
  ])('a rejected step of %s leaves no trace, and nor does compression', async (equation, method) => {
    const problem = planeProblem({ equation, method, grid: [6, 4], jumps: [{ at: 0.7, add: 'x' }] });
    const { u, adaptive } = await solveWith(backend, {
      ...problem,
      time: { end: 1, mesh: 'adaptive', tolerance: 0.003 },
    });
    const replay = await solveWith('cpu', {
      ...problem,
      time: { mesh: [...adaptive.times] },
      method: { ...method, history: 'full' },
    });
    expect(adaptive.rejected).toBeGreaterThan(0);
    expect(relativeDifference(u, replay.u)).toBeLessThan(backend === 'cpu' ? 1e-9 : 2e-5);
  });

  test('adaptive steps stop at a blow-up', async () => {
    const problem = lineProblem({
      equation: 'dt(u) = u^2',
      initial: 2,
      time: { end: 1, mesh: 'adaptive', tolerance: 0.01 },
    });
    await expect(solveWith(backend, problem)).rejects.toThrow(/t = 0\.5.*blows up/s);
  });

  test('a point mass keeps its mass and its centre, between nodes and across a periodic side', async () => {
    const initial = '3*delta(2*x - 0.62)*delta(y - 0.97)';
    const boundary = { left: 0, right: 0, bottom: 'periodic', top: 'periodic' };
    const solver = await solverWith(backend, planeProblem({ initial, boundary }));
    const masses = (await solver.read()).slice(0, -13).map((value) => value / 72);
    expect(masses.reduce((sum, mass) => sum + mass)).toBeCloseTo(1.5, 5);
    expect(masses.reduce((sum, mass, node) => sum + (mass * solver.x[node % 13]) / 1.5, 0)).toBeCloseTo(
      0.31,
      5,
    );
  });

  test('a jump of one unknown leaves the other alone, and one at the end is not yet seen', async () => {
    const jumps = [{ at: [0.5, 0.5, 1, 7], add: { v: 't*x' } }];
    const { fields } = await solveWith(
      backend,
      lineProblem({ equation: ['dt(u) = 0', 'caputo(v, 0.5) = 0'], initial: 1, jumps }),
    );
    expect([fields.u[4], fields.v[4]]).toEqual([1, 1.5]);
  });
});

test('a solver steps adaptively, but cannot encode that', async () => {
  const solver = await solverWith(
    'gpu',
    lineProblem({ time: { end: 1, mesh: 'adaptive', tolerance: 0.01 } }),
  );
  expect([await solver.step(3), solver.steps]).toEqual([3, Infinity]);
  const encoder = (await testDevice()).createCommandEncoder();
  expect(() => solver.encode(encoder)).toThrow(/adaptive steps.*use step\(\)/);
  expect((await solver.step(Infinity)) + 3).toBe(solver.steps);
  expect([solver.t, solver.done]).toEqual([1, 1]);
});

test.each([
  [0.2, 1e-3, 224, 5.1e-6],
  [0.5, 1e-3, 306, 3.4e-5],
  [0.5, 1e-4, 655, 3.2e-6],
  [0.8, 1e-3, 267, 1.3e-4],
  [1, 1e-3, 264, 3.1e-4],
])('order %d at tolerance %d is as in docs/accuracy.md', async (a, tolerance, tries, error) => {
  const problem = releases(`caputo(u, ${a}) = 0.1*dxx(u)`, { mesh: 'adaptive', tolerance });
  const { u, steps, adaptive } = await solveWith('cpu', problem);
  expect(relativeDifference(u, released(relaxing(a)))).toBeLessThan(2 * error);
  expect(steps + adaptive.rejected).toBeLessThan(1.2 * tries);
});
