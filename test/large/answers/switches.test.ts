import { describe, expect, test } from 'vitest';
import { mittagLeffler } from '../../../host/index.js';
import { buildModel } from '../../../src/problem/build.js';
import { BACKENDS, encodeToTheEnd, solveQuietly, solverWith, solveWith } from '../../support/backends.js';
import { massOf, range } from '../../support/numbers.js';
import { lineProblem, modeRate, planeProblem } from '../../support/problems.js';

const MESHES = [
  ['graded', { end: 4, steps: 200 }],
  ['adaptive', { end: 4, mesh: 'adaptive' }],
  ['uniform', { end: 4, steps: 200, mesh: 'uniform' }],
  ['listed', { mesh: range(201).map((n) => 4 * (n / 200) ** 1.2) }],
];
const closed = (equation, time) => lineProblem({ equation, initial: 0, boundary: { derivative: 0 }, time });

describe.each(BACKENDS)('on the %s', (backend) => {
  describe.each(MESHES)('a %s mesh', (_, time) => {
    test.each([
      ['(t < 0.03)/0.03', 1],
      ['2*x*(1.507 <= t)*1e4*(t < 1.5071)', 1],
      ['(abs(t - 2) < 1e-3)*500 + (t >= 3.99)*100', 2],
      ['(mod(t, 0.9) < 0.004)*50', 1],
      ['(sin(3*t) > cos(0.003))*250', 1],
      ['(t - 2*floor(t/2) > 1.99)*50', 1],
      ['max(x - 2, 100*(1 < t < 1.01))', 1],
      ['(1 < t < 1.01)*(t - 1 + 0*x)*2e4*(x + 0.5)', 1],
    ])('delivers the mass of %s', async (source, mass) => {
      const result = await solveWith(backend, closed(`dt(u) = dxx(u) + ${source}`, time));
      // A ramp is followed only to the order of the formula.
      expect(Math.abs(massOf(result) - mass)).toBeLessThan(source.includes('2e4') ? 0.01 : 1e-4);
    });

    test('takes a pulse in a side, in a flux and in a coefficient', async () => {
      const pulse = '(1.013 < t < 1.018)';
      const fed = {
        ...closed('dt(u) = dxx(u)', time),
        boundary: { left: { derivative: `200*${pulse}` }, right: { derivative: 0 } },
      };
      expect(massOf(await solveWith(backend, fed))).toBeCloseTo(1, 4);
      const { u } = await solveWith(backend, lineProblem({ equation: `dt(u) = 0.2*${pulse}*dxx(u)`, time }));
      expect(u[4]).toBeCloseTo(Math.exp(-0.001 * modeRate(1, 8)), 4);
      // One inner node, which the side fills at the rate 0.04·(side − 2u).
      const side = await solveWith(
        backend,
        lineProblem({
          equation: 'dt(u) = 0.01*dxx(u)',
          grid: 2,
          initial: 0,
          boundary: { left: pulse, right: 0 },
          time,
        }),
      );
      expect(side.u[1] / (0.04 * 0.005 * Math.exp(-0.08 * 2.9845))).toBeCloseTo(1, 2);
    });
  });

  describe.each(MESHES.slice(0, 3))('a %s mesh', (_, time) => {
    test.each([0.3, 0.8])('remembers a short injection at the order %d', async (a) => {
      for (const [on, off] of [
        [2.5, 2.52],
        [1.234, 1.237],
        [0.5, 1.71],
      ]) {
        const rate = 0.01 * (modeRate(1, 12) + modeRate(1, 6));
        const equation = `caputo(u, ${a}) = 0.01*laplacian(u) + (${on} < t <= ${off})*sin(pi*x)*sin(pi*y)`;
        const { u } = await solveQuietly(backend, planeProblem({ equation, initial: 0, time }));
        const [first, second] = [off, on].map((t) => mittagLeffler(-rate * (4 - t) ** a, a));
        expect(Math.abs((u[3 * 13 + 6] * rate) / (first - second) - 1)).toBeLessThan(0.01);
      }
    });
  });
});

test('graded and adaptive meshes have a level at each switch, and a uniform one keeps its own', async () => {
  const equation = 'caputo(u, 0.5) = dxx(u) + (0.31 < t < 0.7)';
  const levels = async (time) => {
    const solver = await solverWith('cpu', lineProblem({ equation, time: { end: 1, ...time } }));
    const times = [];
    while (await solver.step()) times.push(solver.t);
    return times;
  };
  for (const time of [{ steps: 30 }, { mesh: 'adaptive', tolerance: 0.01 }])
    expect(await levels(time)).toEqual(expect.arrayContaining([0.31, 0.7]));
  expect(await levels({ steps: 4, mesh: 'uniform' })).toEqual([0.25, 0.5, 0.75, 1]);
});

test('a run with no end takes its doses through encode', async () => {
  const solver = await solverWith(
    'gpu',
    closed('dt(u) = dxx(u) + 1000*(mod(t - 0.13, 1) < 0.001)', { step: 0.3 }),
  );
  await encodeToTheEnd(solver, 40);
  expect((await solver.read())[3]).toBeCloseTo(12, 3);
});

test('a switch that is moved keeps the mesh and the memory, also through a checkpoint', async () => {
  const problem = (off) => ({
    ...closed('dt(u) = dxx(u) + (t < off)', { end: 1, steps: 40 }),
    parameters: { off },
  });
  const solver = await solverWith('cpu', problem(0.8));
  await solver.step(5);
  expect(solver.set({ off: 0.55 })).toBe(false);
  const twin = await solverWith('cpu', problem(0.55), { resume: await solver.checkpoint() });
  await Promise.all([solver.step(Infinity), twin.step(Infinity)]);
  expect((await solver.read())[2]).toBeCloseTo(0.55, 10);
  expect(await twin.read()).toEqual(await solver.read());
});

test('more switches in a step than it can take are refused', async () => {
  await expect(solveWith('cpu', closed('dt(u) = (sin(4000*t) > 0)', { end: 1, steps: 4 }))).rejects.toThrow(
    /switches or more; take more steps/,
  );
});

test('both ends of a pulse are found, whatever t is divided by', () => {
  for (let k = 1; k <= 300; k++) {
    const unit = 1.1 ** (k - 150);
    const { switches } = buildModel(
      lineProblem({ equation: `dt(u) = dxx(u) + (0.3 < t/${unit} < 0.5)`, time: { end: unit, steps: 24 } }),
    );
    expect(
      switches.between(0, unit).map((t) => t / unit),
      `unit ${unit}`,
    ).toEqual([expect.closeTo(0.3, 12), expect.closeTo(0.5, 12)]);
  }
});
