import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { workspace } from '../support/command.js';

test('init writes an example with a comment on each key', async () => {
  const { fracgpu, path } = workspace('');
  expect((await fracgpu('init Gray-Scott')).code).toBe(0);
  const text = readFileSync(path('gray-scott.yaml'), 'utf8');
  expect(parse(text)).toEqual(parse(readFileSync('examples/gray-scott.yaml', 'utf8')));
  expect(text.match(/^# .*\n\w+:/gm)).toHaveLength(Object.keys(parse(text)).length);
});

test('init overwrites nothing, and suggests an example', async () => {
  const { fracgpu, path } = workspace('mine');
  expect(await fracgpu('init')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/exists already.*--out/),
  });
  expect(readFileSync(path('problem.yaml'), 'utf8')).toBe('mine');
  expect((await fracgpu('init fischer')).stderr).toMatch(/did you mean "fisher"/);
});

test("doctor gives the adapter's limits, and the kernels' distance from the CPU", async () => {
  const { code, stdout } = await workspace('').fracgpu('doctor --json');
  const { adapters, checks, accurate } = JSON.parse(stdout);
  expect([code, accurate, checks.length]).toEqual([0, true, 4]);
  expect(adapters[0].limits.maxStorageBufferBindingSize).toBeGreaterThanOrEqual(2 ** 27);
  // No difference at all would mean that float32 had not run.
  for (const { difference } of checks) expect(difference).toBeGreaterThan(1e-9);
});

// Only Vulkan lets a process hide the system's drivers.
test.runIf(process.platform === 'linux')('with no adapter, doctor says how to get one', async () => {
  const bare = { VK_DRIVER_FILES: '/nonexistent', VK_ICD_FILENAMES: '/nonexistent' };
  expect(await workspace('').fracgpu('doctor', bare)).toEqual({
    code: 0,
    stdout: expect.stringMatching(/no WebGPU adapter.*mesa-vulkan-drivers/),
    stderr: '',
  });
});
