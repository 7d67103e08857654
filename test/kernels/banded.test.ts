import { describe, expect, test } from 'vitest';
import { linesAlong, nodeCount, openRange } from '../../src/space/grid.js';
import { TUNED_BACKENDS, openBackend, unitGrid } from '../support/backends.js';
import { randomValues, range, relativeDifference, solveDense } from '../support/numbers.js';

const ENDS = [['fixed', 'fixed'], ['free', 'free'], ['fixed', 'free'], ['free', 'fixed'], 'periodic'];
const CASES = [
  ...ENDS.map((ends) => [ends, 'all bands']),
  [['fixed', 'fixed'], 'one band'],
  ['periodic', 'one band'],
];

function denseLine(n, ends, scale, [source, lower, upper, leak]) {
  const [first, end] = openRange({ intervals: n }, ends);
  const matrix = range(n + 1).map((i) => {
    const row = new Array(n + 1).fill(0);
    row[i] = 1;
    if (ends === 'periodic' && i === n) row[0] = -1;
    if (i < first || i >= end) return row;
    row[i] += scale * leak[i];
    for (const [pull, next] of [
      [lower[i], i - 1],
      [upper[i], i + 1],
    ]) {
      const j = ends === 'periodic' ? (next + n) % n : next;
      if (j < 0 || j > n) continue;
      row[i] += scale * pull;
      row[j] -= scale * pull;
    }
    return row;
  });
  return [
    ...solveDense(
      matrix,
      source.map((value, i) => (i < first || i >= end ? 0 : value)),
    ),
  ];
}

describe.each(TUNED_BACKENDS)('banded solves on the %s', (name) => {
  describe.each(['x', 'y'])('along %s', (axis) => {
    test.each(CASES)('with the ends %j and %s match dense ones', async (ends, bands) => {
      const isLean = bands === 'one band';
      for (const [n, scale] of [
        [2, 3],
        [15, 0.1],
        [16, 1e4],
        [37, 30],
        [259, 30],
      ]) {
        const grid = axis === 'x' ? unitGrid(n, 4) : unitGrid(4, n);
        const backend = await openBackend(name, grid);
        const { count, lineStride, nodeStride } = linesAlong(grid, axis);
        const lineOf = (values, line) => range(n + 1).map((i) => values[line * lineStride + i * nodeStride]);
        const data = [1, 2, 3, 4].map((seed) =>
          randomValues(nodeCount(grid), seed).map((value) =>
            seed === 1 ? value : seed === 4 ? value ** 2 / 64 : 1 + value / 2,
          ),
        );
        if (isLean) {
          data[1].set(data[2].subarray(0, -nodeStride), nodeStride);
          data[3].fill(0);
        }
        for (const line of range(count))
          data[1][line * lineStride] = data[1][line * lineStride + n * nodeStride];
        const [source, lower, upper, leak] = data.map((values) => backend.field('test', values));
        const target = backend.field('target', data[0]);
        const system = { axis, ends, target, source, upper, scale: () => scale };
        backend.solveBanded(isLean ? system : { ...system, lower, leak })();
        const result = await backend.read(target);
        const expected = range(count).flatMap((line) =>
          denseLine(
            n,
            ends,
            scale,
            data.map((values) => lineOf(values, line)),
          ),
        );
        const actual = range(count).flatMap((line) => lineOf(result, line));
        expect(relativeDifference(actual, expected), `size ${n}`).toBeLessThan(name === 'cpu' ? 1e-12 : 2e-6);
      }
    });
  });
});
