// What a run offers besides its operators, in 3D. dense-3d.test.ts has the operators.
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mittagLeffler } from '../../host/node/index.js';
import { BACKENDS, encodeToTheEnd, solverWith, solveWith } from '../support/backends.js';
import { workspace } from '../support/command.js';
import { maxDifference } from '../support/numbers.js';

const SIZE = [9, 7, 11];
const WIDTHS = [1, 2, 3];
const MODE = 'sin(pi*x)*sin(pi*y/2)*sin(pi*z/3)';
/** The eigenvalue of the difference Laplacian for that mode. */
const RATE = SIZE.reduce((sum, n, k) => sum + ((2 * n * Math.sin(Math.PI / (2 * n))) / WIDTHS[k]) ** 2, 0);
const decay = (t) => mittagLeffler(-0.1 * RATE * t ** 0.6, 0.6);

const box = (changes = {}) => ({
  equation: 'caputo(u, 0.6) = 0.1*laplacian(u)',
  domain: { x: [0, 1], y: [0, 2], z: [0, 3] },
  grid: SIZE,
  initial: MODE,
  boundary: 0,
  time: { end: 1, steps: 120 },
  ...changes,
});

const modeOn = ({ x, y, z }, size) =>
  [...z].flatMap((c) =>
    [...y].flatMap((b) =>
      [...x].map(
        (a) => size * Math.sin(Math.PI * a) * Math.sin((Math.PI * b) / 2) * Math.sin((Math.PI * c) / 3),
      ),
    ),
  );

const MIXED = box({
  equation: 'caputo(u, 0.6) = dx((1 + z)*dx(u))/10 + dyy(u)/10 + riesz_z(u, 1.5)/10 + u*(1 - u)',
  boundary: { left: 0, right: { derivative: '-u' }, bottom: 'periodic', top: 'periodic', back: 0, front: 0 },
  time: { end: 1, steps: 30 },
});

describe.each(BACKENDS)('on the %s', (backend) => {
  test.each([
    ['implicit', 2e-5],
    ['adi', 3e-4],
  ])('the %s step lets a mode decay as Mittag-Leffler’s function', async (step, tolerance) => {
    const result = await solveWith(backend, box({ method: { step } }));
    expect(maxDifference(result.u, modeOn(result, decay(1)))).toBeLessThan(tolerance);
  });

  test('a jump starts a memory of its own, with adaptive steps', async () => {
    const time = { end: 1, mesh: 'adaptive', tolerance: 1e-5 };
    const result = await solveWith(backend, box({ time, jumps: [{ at: 0.4, add: `2*${MODE}` }] }));
    expect(maxDifference(result.u, modeOn(result, decay(1) + 2 * decay(0.6)))).toBeLessThan(2e-4);
  });

  test('a run goes on from a checkpoint as if it had not stopped', async () => {
    const whole = await solverWith(backend, MIXED);
    await whole.step(13);
    const resumed = await solverWith(backend, MIXED, { resume: await whole.checkpoint() });
    for (const solver of [whole, resumed]) await solver.step(17);
    expect(maxDifference(await resumed.read(), await whole.read())).toBe(0);
  });

  test('a point mass is added at its place, and an insulated box keeps it', async () => {
    const solver = await solverWith(backend, box({ initial: 0, boundary: { derivative: 0 } }));
    solver.add({ x: 1 / 3, y: 4 / 7, z: 21 / 11, mass: 2 });
    await solver.step(10);
    const u = await solver.read();
    const width = (i, k) => ((i % SIZE[k] ? 1 : 0.5) * WIDTHS[k]) / SIZE[k];
    const volume = (node) =>
      width(node % 10, 0) * width(Math.floor(node / 10) % 8, 1) * width(Math.floor(node / 80), 2);
    expect(u.indexOf(Math.max(...u))).toBe(3 + 10 * 2 + 80 * 7);
    expect([...u].reduce((sum, value, node) => sum + value * volume(node), 0)).toBeCloseTo(2, 5);
  });
});

test('encode gives what the CPU does', async () => {
  const solver = await solverWith('gpu', MIXED);
  await encodeToTheEnd(solver);
  expect(maxDifference(await solver.read(), (await solveWith('cpu', MIXED)).u)).toBeLessThan(2e-5);
});

test.each(['npy', 'npz', 'vti'])('a field that was written as .%s is read back', async (ending) => {
  const problem = box({
    initial: 'x + 10*y + 100*z',
    boundary: { derivative: 0 },
    equation: 'dt(u) = 0*dxx(u)',
  });
  const { fracgpu, path } = workspace(problem);
  expect((await fracgpu(`solve problem.yaml --backend cpu --out u.${ending}`)).code).toBe(0);
  writeFileSync(
    path('again.yaml'),
    JSON.stringify({ ...problem, initial: `u.${ending}`, exact: problem.initial }),
  );
  const { stdout } = await fracgpu('solve again.yaml --backend cpu --json --out u.png');
  expect(JSON.parse(stdout).error.max).toBeLessThan(1e-12);
  expect(readFileSync(path('u.png'), 'latin1').slice(1, 4)).toBe('PNG');
});

test.each([
  [{ step: 'lod' }, /scheme for 2D/],
  [{ step: 'peaceman-rachford', time: 'crank-nicolson' }, /scheme for 2D/],
  [{ step: 'adi', stencil: 'compact-4' }, /compact stencils in 3D/],
])('%j is refused', async (method, reason) => {
  await expect(solveWith('cpu', box({ equation: 'dt(u) = laplacian(u)', method }))).rejects.toThrow(reason);
});

test('compact stencils are of fourth order', async () => {
  const [coarse, fine] = await Promise.all(
    [6, 12].map((grid) =>
      solveWith(
        'cpu',
        box({
          equation: `dt(u) = laplacian(u) + (1 + (1 + t)*pi^2*49/36)*${MODE}`,
          exact: `(1 + t)*${MODE}`,
          grid,
          time: { end: 1, steps: 4 },
          method: { stencil: 'compact-4' },
        }),
      ),
    ),
  );
  expect(Math.abs(Math.log2(coarse.error.max / fine.error.max) - 4)).toBeLessThan(0.1);
});
