import { expect, test } from 'vitest';
import { DeviceGuard } from '../../host/gpu/guard.js';
import { array, struct } from '../../shaders/struct.js';
import { secondDifference, valueOf } from '../../src/backend/leaves.js';
import { axesOf, everywhere, regionSize, tabulateNodes } from '../../src/grid/shape.js';
import { BACKENDS, interior, openBackend, testDevice, unitGrid } from '../support/backends.js';
import { maxDifference } from '../support/numbers.js';

test.each(BACKENDS)('one %s backend works on fields of several shapes', async (name) => {
  const backend = await openBackend(name, unitGrid(8, 8));
  for (const shape of [unitGrid(5, 3, 6), unitGrid(4, 4), unitGrid(9), unitGrid(2, 7, 3)]) {
    const axis = axesOf(shape).at(-1);
    const values = tabulateNodes(shape, (place) => place[axis] ** 2);
    const [source, target] = [
      backend.field('source', values, shape),
      backend.field('target', undefined, shape),
    ];
    const [region, total] = [interior(shape), backend.register()];
    backend.assign({ label: 'test', region, set: [[target, secondDifference(source, axis)]] })();
    backend.reduce({ label: 'test', region: everywhere(shape), set: [[total, 'sum', valueOf(target)]] })();
    expect(
      maxDifference(
        await backend.read(target),
        tabulateNodes(shape, () => 2, region),
      ),
    ).toBe(0);
    expect(await backend.readRegisters([total])).toEqual([2 * regionSize(region)]);
  }
});

test.each(BACKENDS)('a reduction on the %s sees each node of a box once', async (name) => {
  const grid = unitGrid(70, 33, 40);
  const backend = await openBackend(name, grid);
  const values = tabulateNodes(grid, ({ x, y, z }) => (x * x + 3 * y + 5 * z) % 17);
  const total = backend.register();
  backend.reduce({
    label: 'test',
    region: everywhere(grid),
    set: [[total, 'sum', valueOf(backend.field('u', values))]],
  })();
  expect(await backend.readRegisters([total])).toEqual([values.reduce((a, b) => a + b)]);
});

test('the members of a struct lie where WGSL puts them', () => {
  const inner = struct('Inner', { a: 'u32' });
  const { at, words } = struct('Outer', { a: 'f32', b: 'vec2f', c: 'u32', d: array(inner, 3), e: 'f32' });
  expect([at, words]).toEqual([{ a: 0, b: 2, c: 4, d: 8, e: 20 }, 24]);
});

test('a shader that does not compile is reported with its line', async () => {
  const guard = new DeviceGuard(await testDevice());
  guard.watch(() => guard.compile('broken', 'fn main() {\n  let a = missing;\n}'));
  await expect(guard.wait()).rejects.toThrow(
    /"broken" did not compile.*line 2, column 11: .*missing.*let a = missing;/s,
  );
});
