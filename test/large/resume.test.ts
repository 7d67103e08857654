import { expect, test } from 'vitest';
import { BACKENDS } from '../support/backends.js';
import { workspace } from '../support/command.js';
import { digests, interrupted } from '../support/interruption.js';
import { listing, readNpz } from '../support/outputs.js';
import { lineProblem, planeProblem } from '../support/problems.js';

// Its files take long enough for a signal to arrive in the middle.
const PROBLEM = planeProblem({ time: { end: 1, steps: 300 } });
const OUTPUTS = '--every 3 --out u.npy --out run.npz --out run.pvd --series s.csv --probe 0.3,0.4';

const resumedAt = (stderr) => Number(/Resuming at t = (\S+)/.exec(stderr)[1]);

test.each(BACKENDS)(
  'a run on the %s that is killed and resumed writes the same bits as an unbroken one',
  async (backend) => {
    const [unbroken, broken] = [workspace(PROBLEM), workspace(PROBLEM)];
    const line = `solve problem.yaml --backend ${backend} ${OUTPUTS}`;
    await unbroken.fracgpu(line);
    const saving = `${line} --checkpoint saved --checkpoint-every 0.01`;
    const killed = await interrupted(broken.path(), saving, 'SIGKILL', ['saved', 'run-0010.vti']);
    expect(killed.code).toBe('SIGKILL');
    expect(listing(broken.path())).not.toContain('run.npz');

    const { code, stderr } = await broken.fracgpu(`${line} --checkpoint saved --resume saved`);
    expect(code, stderr).toBe(0);
    expect(resumedAt(stderr)).toBeGreaterThan(0);
    expect(digests(broken.path())).toEqual(digests(unbroken.path()));
  },
);

test('a failed run keeps its snapshots and its last checkpoint, and the next run sets that one aside', async () => {
  const { fracgpu, path } = workspace(
    lineProblem({ equation: 'dt(u) = u^2', initial: 2, time: { end: 1, steps: 99, mesh: 'uniform' } }),
  );
  const line = 'solve problem.yaml --backend cpu --every 10 --out run.npz --out u.npy';
  const saving = `${line} --checkpoint saved --checkpoint-every 1e-6`;
  expect(await fracgpu(saving)).toMatchObject({ code: 1, stderr: expect.stringMatching(/non-finite/) });
  expect(listing(path())).toEqual(['problem.yaml', 'run.npz', 'saved', 'saved.snapshots']);
  const kept = readNpz(path('run.npz'));
  // u = 2/(1 − 2t) ends at t = 1/2.
  expect(kept.t.values.at(-1)).toBeGreaterThan(0.4);
  expect(kept.u.values.every(Number.isFinite)).toBe(true);

  expect((await fracgpu(saving)).stderr).toContain('is now saved.old');
  const again = await fracgpu(`${line} --resume saved.old`);
  expect(again.code).toBe(1);
  expect(resumedAt(again.stderr)).toBeGreaterThan(0.4);
  expect(readNpz(path('run.npz'))).toEqual(kept);
});
