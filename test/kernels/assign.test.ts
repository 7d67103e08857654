import { describe, expect, test } from 'vitest';
import { scalar, secondDifference, valueOf } from '../../src/equation/leaves.js';
import { apply, constant, sum, times } from '../../src/equation/tree.js';
import { everywhere, forEachNode, interior, nodeCount, sideRegion, SIDES } from '../../src/space/grid.js';
import { BACKENDS, openBackend, unitGrid } from '../support/backends.js';
import { maxDifference, randomValues } from '../support/numbers.js';

describe.each(BACKENDS)('assignments on the %s', (name) => {
  const tolerance = name === 'cpu' ? 1e-14 : 2e-6;

  test.each([
    [2, 2],
    [3, 5],
    [4, 4],
    [13, 7],
    [211, 97],
    [1030, 3],
  ])('form stencils, profiles and scalars at %i × %i', async (nx, ny) => {
    const grid = unitGrid(nx, ny);
    const backend = await openBackend(name, grid);
    const [u, before] = [1, 2].map((seed) => randomValues(nodeCount(grid), seed));
    const [alongX, alongY] = [randomValues(nx + 1, 3), randomValues(ny + 1, 4)];
    const [source, target] = [backend.field('u', u), backend.field('target', before)];
    let factor;
    const value = sum(
      valueOf(target),
      times(
        scalar(() => factor),
        secondDifference(source, 'x'),
      ),
      times({ kind: 'profile', axis: 'x', values: alongX }, secondDifference(source, 'y')),
      { kind: 'profile', axis: 'y', values: alongY },
    );
    const run = backend.assign({ label: 'test', region: interior(grid), set: [[target, value]] });

    const expected = before.slice();
    for (factor of [0.5, -0.25]) {
      run();
      forEachNode(grid, interior(grid), (k) => {
        const [xx, yy] = [1, nx + 1].map((stride) => u[k - stride] - 2 * u[k] + u[k + stride]);
        expected[k] += factor * xx + alongX[k % (nx + 1)] * yy + alongY[Math.floor(k / (nx + 1))];
      });
    }
    expect(maxDifference(await backend.read(target), expected)).toBeLessThan(tolerance);
  });

  test.each(SIDES)('swap two fields on the %s side, and nowhere else', async (side) => {
    const grid = unitGrid(9, 5);
    const backend = await openBackend(name, grid);
    const values = [1, 2].map((seed) => randomValues(nodeCount(grid), seed));
    const [a, b] = values.map((data) => backend.field('test', data));
    backend.assign({
      label: 'swap',
      region: sideRegion(grid, side),
      set: [
        [a, valueOf(b)],
        [b, valueOf(a)],
      ],
    })();
    forEachNode(
      grid,
      sideRegion(grid, side),
      (k) => ([values[0][k], values[1][k]] = [values[1][k], values[0][k]]),
    );
    expect(maxDifference(await backend.read(a), values[0])).toBe(0);
    expect(maxDifference(await backend.read(b), values[1])).toBe(0);
  });

  test.each([0, 1])(
    'report the first step that stores %i/0, and ignore nodes outside the region',
    async (numerator) => {
      const grid = unitGrid(6);
      const backend = await openBackend(name, grid);
      const divisors = backend.field('divisors', Float64Array.of(1, 9, 9, 3, 9, 9, 2));
      let step;
      const value = apply(
        '/',
        scalar(() => numerator),
        apply(
          '-',
          valueOf(divisors),
          scalar(() => step),
        ),
      );
      const run = backend.assign({
        label: 'test',
        region: interior(grid),
        set: [[backend.field('u'), value]],
        watch: () => step,
      });
      for (step of [0, 1, 2]) run();
      expect(await backend.firstFault()).toBeUndefined();
      for (step of [3, 4, 9]) run();
      expect(await backend.firstFault()).toBe(3);
    },
  );
});

test('a GPU assignment covers 4096², which is more workgroups than one dimension holds', async () => {
  const grid = unitGrid(4096, 4096);
  const backend = await openBackend('gpu', grid);
  const field = backend.field('u');
  backend.assign({
    label: 'count',
    region: everywhere(grid),
    set: [[field, sum(valueOf(field), constant(1))]],
  })();
  expect((await backend.read(field)).every((value) => value === 1)).toBe(true);
});
