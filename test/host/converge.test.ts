import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../support/command.js';
import { lineProblem, planeProblem } from '../support/problems.js';

const HEAT = lineProblem({
  equation: 'dt(u) = 0.1*dxx(u)',
  time: { end: 1, steps: 16, mesh: 'uniform' },
  exact: 'exp(-0.1*pi^2*t)*sin(pi*x)',
});

async function converge(problem, flags) {
  const { code, stdout, stderr } = await workspace(problem).fracgpu(`converge problem.yaml --json ${flags}`);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('it refines both, and extrapolation gains two orders on a symmetric scheme', async () => {
  const { against, levels, richardson } = await converge(
    HEAT,
    '--richardson 2 --set method.time=crank-nicolson',
  );
  expect([against, richardson]).toEqual(['exact', 2]);
  expect(levels.map(({ grid, steps }) => [...grid, steps])).toEqual([
    [8, 16],
    [16, 32],
    [32, 64],
    [64, 128],
  ]);
  expect(levels[3].order.max).toBeCloseTo(2, 1);
  expect(levels[3].extrapolated.order.l2).toBeCloseTo(4, 1);
});

test.each([
  [1, '--refine time --between --set method.time=euler', HEAT],
  [
    1,
    '--refine time --time-factor 3',
    { ...HEAT, exact: undefined, time: { mesh: [0, 0.1, 0.5, 0.6, 1] }, method: { time: 'l1' } },
  ],
  [
    4,
    '--refine space --set method.stencil=compact-4',
    planeProblem({ equation: 'dt(u) = 0.1*laplacian(u)', initial: 'sin(pi*x)*sin(pi*y)' }),
  ],
  [2, '--time-factor 4 --set method.step=explicit --set method.time=euler', HEAT],
])('it finds the order %i with %s', async (order, flags, problem) => {
  const { levels, richardson } = await converge(problem, `--richardson ${flags}`);
  expect(levels[3].order.max).toBeCloseTo(order, 1);
  expect(richardson).toBeCloseTo(order, 1);
  expect(levels[3].extrapolated.error.max).toBeLessThan(levels[3].error.max / 4);
});

test('a parameter that gives the steps follows them', async () => {
  const problem = lineProblem({
    equation: 'dt(u) = 2*t - 1/N',
    parameters: { N: 4 },
    initial: 0,
    boundary: 't^2',
    exact: 't^2',
    time: { end: 1, steps: 'N', mesh: 'uniform' },
    method: { time: 'euler' },
  });
  expect((await converge(problem, '--levels 3')).levels[2].error.max).toBeLessThan(1e-14);
});

test('it tightens the tolerance of adaptive steps', async () => {
  const { levels } = await converge(
    { ...HEAT, time: { end: 1, mesh: 'adaptive' } },
    '--refine time --between',
  );
  expect(levels[3].steps).toBeGreaterThan(3 * levels[0].steps);
  expect(levels[3].error.max).toBeLessThan(levels[2].error.max / 3);
});

test('it prints a table, and writes the extrapolated field', async () => {
  const { fracgpu, path } = workspace(HEAT);
  const { stdout } = await fracgpu('converge problem.yaml --levels 3 --richardson --out u.npy');
  expect(stdout).toMatch(
    /grid +steps +max +order +L2 +order +extrapolated max.*\n +8 +16 .*\n +16 +32 +\S+e-3 +\d\.\d\d /,
  );
  const bytes = readFileSync(path('u.npy'));
  expect(bytes.toString('latin1')).toContain('(17,)');
  expect(bytes.readDoubleLE(bytes.length - 9 * 8)).toBeCloseTo(Math.exp(-0.1 * Math.PI ** 2), 4);
});

test.each([
  [2, '--levels 1', /from 2 to 20/],
  [2, '--levels 2 --richardson', /three levels/],
  [2, '--levels 20 --set grid=100', /grid/],
  [1, '--richardson --set initial=0', /no convergence/],
])('it exits with %i on %s', async (exitCode, flags, message) => {
  const { code, stderr } = await workspace(HEAT).fracgpu(`converge problem.yaml ${flags}`);
  expect([code, stderr]).toEqual([exitCode, expect.stringMatching(message)]);
});

test('the verdict judges each unknown by its own size, and is a warning if one does not converge', async () => {
  const { fracgpu } = workspace(
    lineProblem({
      equation: ['dt(u) = dxx(u)', 'dt(c) = dxx(c)'],
      initial: { u: 'sin(pi*x)', c: '1e-9*sin(pi*x)' },
      exact: { u: 'exp(-pi^2*t)*sin(pi*x)', c: '1e-9*exp(-rate*t)*sin(pi*x)' },
      parameters: { rate: 'pi^2' },
      time: { end: 0.1, steps: 16 },
    }),
  );
  expect((await fracgpu('converge problem.yaml --strict')).stdout).toMatch(
    /\nVerdict: u converges, at the order 2.*c converges.*\n$/,
  );
  const { code, stdout } = await fracgpu('converge problem.yaml --set rate=11 --json --strict');
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    converges: false,
    warnings: [{ code: 'no-convergence', message: expect.stringMatching(/c does not converge/) }],
  });
});
