import { describe, expect, test } from 'vitest';
import { CPU_RADICES } from '../../src/cpu/butterflies.js';
import { forEachNode, interior, nodeCount } from '../../src/space/grid.js';
import { planSineTransform } from '../../src/transform/plan.js';
import { openBackend, unitGrid } from '../support/backends.js';
import { randomValues, range, relativeDifference } from '../support/numbers.js';

/** Transforms random data, and compares the given columns, or all, with the defining sum. */
async function transformError(backend, columns = range(backend.grid.x.intervals + 1)) {
  const { grid } = backend;
  const [width, n] = [grid.x.intervals + 1, grid.y.intervals];
  const random = randomValues(nodeCount(grid));
  const values = new Float64Array(random.length);
  forEachNode(grid, interior(grid), (node) => (values[node] = random[node]));
  const target = backend.field('target');
  backend.sineTransform(backend.field('source', values), target)();
  const result = await backend.read(target);

  const sines = range(2 * n).map((j) => Math.sin((Math.PI * j) / n));
  const naive = (i, k) => {
    let sum = 0;
    for (let j = 1; j < n; j++) sum += values[j * width + i] * sines[(j * k) % (2 * n)];
    return Math.sqrt(2 / n) * sum;
  };
  const tabulate = (value) => columns.flatMap((i) => range(n + 1).map((k) => value(i, k)));
  return relativeDifference(
    tabulate((i, k) => result[k * width + i]),
    tabulate(naive),
  );
}

describe('the sine transform equals its defining sum', () => {
  test('on the CPU, at every size to 130 and some larger', async () => {
    for (const n of [...range(129, 2), 211, 1000, 1024, 1031]) {
      const error = await transformError(await openBackend('cpu', unitGrid(2 + (n % 5), n)));
      expect(error, `size ${n}`).toBeLessThan(1e-14);
    }
  });

  test.each([65, 66, 131])('on the CPU, across panels of a grid %i wide', async (nx) => {
    expect(await transformError(await openBackend('cpu', unitGrid(nx, 23)))).toBeLessThan(1e-14);
  });

  test.each([
    ['software', 2, 2],
    ['software', 5, 3],
    ['software', 131, 21],
    ['software', 8, 97],
    ['software', 7, 1000],
    ['software', 3, 1031],
    ['hardware', 9, 39],
    ['hardware', 6, 2048],
    ['hardware', 13, 17],
  ])('on the GPU with %s kernels, at %i × %i', async (tuning, nx, ny) => {
    expect(await transformError(await openBackend('gpu', unitGrid(nx, ny), tuning))).toBeLessThan(1e-6);
  });

  test('on the GPU, when the scratch space makes it go in strips', async () => {
    const backend = await openBackend('gpu', unitGrid(1101, 4096));
    expect(await transformError(backend, [0, 1, 511, 512, 767, 768, 1024, 1100, 1101])).toBeLessThan(1e-6);
  });
});

test('the work is n log n, for primes too', () => {
  for (const n of [1000, 1024, 1031, 4093, 10_007]) {
    const work = planSineTransform(n, CPU_RADICES).reduce(
      (sum, pass) => sum + pass.butterflies * pass.radix ** 2,
      0,
    );
    expect(work / (n * Math.log2(n)), `size ${n}`).toBeLessThan(16);
  }
});
