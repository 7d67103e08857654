// Files that users have stored with a release. They must open in every later one, so they are never made anew.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BACKENDS, solverWith } from '../support/backends.js';
import { workspace } from '../support/command.js';
import { relativeDifference } from '../support/numbers.js';
import { readCsv, readNpz } from '../support/outputs.js';

const STORED = JSON.parse(readFileSync('test/fixtures/checkpoints.json', 'utf8'));

test.each(BACKENDS.flatMap((backend) => Object.keys(STORED).map((name) => [name, backend])))(
  '%s goes on to the end that its release reached, on the %s',
  async (name, backend) => {
    const { problem, stepsTaken, end } = STORED[name];
    const solver = await solverWith(backend, problem, { resume: readFileSync(`test/fixtures/${name}`) });
    expect(solver.stepsTaken).toBe(stepsTaken);
    expect(solver.warnings.some(({ code }) => code === 'old-checkpoint')).toBe(
      name.startsWith('v1') && /tempered|hadamard|<=/.test(String(problem.equation)),
    );
    await solver.step(Infinity);
    expect(relativeDifference(await solver.read(), end)).toBeLessThan(2e-5);
  },
);

const RECORDING =
  'solve problem.yaml --backend cpu --every 100 --out run.npz --series s.csv --series-every 100 --probe 0.3';

function withRecordedRun() {
  const folder = workspace(STORED['v1-recorded.ckpt'].problem);
  for (const ending of ['', '.snapshots', '.series'])
    cpSync(`test/fixtures/v1-recorded.ckpt${ending}`, folder.path(`saved${ending}`));
  return folder;
}

test('the snapshots and the series beside a checkpoint become part of the outputs', async () => {
  const [resumed, unbroken] = [withRecordedRun(), withRecordedRun()];
  expect((await resumed.fracgpu(`${RECORDING} --resume saved`)).code).toBe(0);
  expect((await unbroken.fracgpu(RECORDING)).code).toBe(0);
  const [actual, expected] = [resumed, unbroken].map(({ path }) => [
    readNpz(path('run.npz')).u.values,
    readCsv(path('s.csv')).slice(1).flat().map(Number),
  ]);
  for (const index of [0, 1]) {
    expect(actual[index]).toHaveLength(expected[index].length);
    expect(relativeDifference(actual[index], expected[index])).toBeLessThan(1e-9);
  }
});

test('those of a later format are refused as such', async () => {
  const { fracgpu, path } = withRecordedRun();
  const later = readFileSync(path('saved.series'), 'latin1').replace('"version":1', '"version":9');
  writeFileSync(path('saved.series'), later, 'latin1');
  const { code, stderr } = await fracgpu(`${RECORDING} --resume saved`);
  expect([code, stderr]).toEqual([2, expect.stringContaining('needs a later release')]);
});
