import { describe, expect, test } from 'vitest';
import { BACKENDS, solveWith } from '../support/backends.js';
import { naiveSolve } from '../support/naive-solver.js';
import { maxDifference, range } from '../support/numbers.js';

const MESHES = {
  uniform: {
    time: { start: 0.5, end: 1, steps: 20, mesh: 'uniform' },
    times: range(21).map((n) => 0.5 + n / 40),
  },
  graded: { time: { end: 0.4, steps: 20 }, times: range(21).map((n) => 0.4 * (n / 20) ** 2) },
  listed: { time: { mesh: [0, 0.01, 0.03, '0.07/2', 0.06, 0.1] }, times: [0, 0.01, 0.03, 0.035, 0.06, 0.1] },
};

/** One problem, as text for the product and as functions for the naive solver. */
async function difference(backend, { size, mesh, method, moving = true, orders = [[0.7, 1.5]] }) {
  const isPlane = size[1] > 0;
  const y = isPlane ? 'y' : '0';
  const [kx, ky] = method.step === 'explicit' ? [0.05, 0.02] : [0.8, 0.3];
  const left = orders.map(([alpha, c]) => `${c}*caputo(u, ${alpha})`).join(' + ');
  const { u } = await solveWith(backend, {
    equation: `${left} = ${kx}*dxx(u) ${isPlane ? `+ ${ky}*dyy(u)` : ''} + u*(1 - u) + cos(3*t)*sin(x*(1 + ${y}))`,
    domain: { x: [0, 1.5], ...(isPlane && { y: [0, 1] }) },
    grid: isPlane ? size : size[0],
    initial: `(x > 0.7)*exp(-${y})`,
    boundary: `cos(x + 2*${y} ${moving ? '+ 5*t' : ''})`,
    time: MESHES[mesh].time,
    method,
  });
  const side = { value: ({ x, y }, t) => Math.cos(x + 2 * y + (moving ? 5 * t : 0)) };
  const unknown = {
    orders,
    alongX: ({ X }) => kx * X.second(),
    alongY: ({ Y }) => ky * Y.second(),
    rest: ({ e: [u], x, y, t }) => u * (1 - u) + Math.cos(3 * t) * Math.sin(x * (1 + y)),
    initial: ({ x, y }) => (x > 0.7 ? Math.exp(-y) : 0),
    sides: [
      [side, side],
      [side, side],
    ],
  };
  const [expected] = naiveSolve({
    size,
    widths: [1.5, 1],
    times: MESHES[mesh].times,
    method,
    unknowns: [unknown],
  });
  return maxDifference(u, expected);
}

describe.each(BACKENDS)('the %s matches a dense solve of the same scheme', (backend) => {
  const tolerance = backend === 'cpu' ? 1e-10 : 3e-6;

  describe.each([
    ['1D', [19]],
    ['2D', [7, 5]],
  ])('in %s', (_, size) => {
    describe.each(['implicit', 'adi', 'explicit'])('with the %s step', (step) => {
      const grid = step === 'explicit' ? size.with(0, 7) : size;

      test.each(['l1', 'l1-2', 'l2-1sigma'])('and %s', async (time) => {
        for (const [mesh, reaction, history, moving] of [
          ['uniform', 'lagged', 'full', true],
          ['graded', 'extrapolated', 'compressed', true],
          ['listed', 'extrapolated', 'compressed', false],
        ]) {
          const method = { time, step, reaction, history };
          expect(await difference(backend, { size: grid, mesh, method, moving }), mesh).toBeLessThan(
            tolerance,
          );
        }
      });
    });

    test.each([
      ['of order 1', [[1, 1]]],
      [
        'of two orders',
        [
          [1, 0.5],
          [0.3, 2],
        ],
      ],
    ])('with a derivative %s', async (_, orders) => {
      const method = { time: 'l1-2', step: 'implicit', reaction: 'extrapolated' };
      expect(await difference(backend, { size, mesh: 'graded', method, orders })).toBeLessThan(tolerance);
    });
  });
});
