import { describe, expect, test } from 'vitest';
import { createSolver, solve } from '../../host/node/index.js';
import { BACKENDS, optionsFor, solverWith, solveWith } from '../support/backends.js';
import { range, relativeDifference } from '../support/numbers.js';
import { lineProblem, planeProblem } from '../support/problems.js';
import CRC32 from 'crc-32';

async function checkpointAfter(steps, backend, problem) {
  const solver = await solverWith(backend, problem);
  await solver.step(steps);
  return solver.checkpoint();
}

const resumed = async (backend, problem, resume) =>
  solve(problem, { ...(await optionsFor(backend)), resume });

describe.each([
  ['a long run', lineProblem({ boundary: 't', time: { end: 1, steps: 2000 } }), [0, 3, 1501]],
  [
    'a system with every kind of memory',
    lineProblem({
      equation: ['tempered(u, 0.6, 1) + caputo(u, 0.3) = riesz_x(u, 1.5) - v', 'dt(v) = rl(dxx(v) + u, 0.4)'],
      jumps: [{ at: 0.5, add: 'x' }],
      time: { end: 1, steps: 60 },
      method: { rl: 'grunwald' },
    }),
    [30, 41],
  ],
  ['two stages with a window', planeProblem({ method: { step: 'lod', history: { window: 0.3 } } }), [26]],
  ['adaptive steps', lineProblem({ time: { end: 1, mesh: 'adaptive', tolerance: 1e-3 } }), [1, 74, 79]],
])('%s', (_, problem, stops) => {
  test.each(BACKENDS)(
    'goes on from the %s with the same bits, and on the other backend too',
    async (backend) => {
      const { fields } = await solveWith(backend, problem);
      for (const stop of stops) {
        const checkpoint = await checkpointAfter(stop, backend, problem);
        expect((await resumed(backend, problem, checkpoint)).fields).toEqual(fields);
        const { u } = await resumed(backend === 'cpu' ? 'gpu' : 'cpu', problem, checkpoint);
        expect(relativeDifference(u, fields.u)).toBeLessThan(2e-5);
      }
    },
  );
});

test('a solver that was changed and painted on goes on as it would have', async () => {
  const problem = (g) => lineProblem({ parameters: { g }, boundary: 'g', time: { step: 0.01 } });
  const solver = await solverWith('cpu', problem(0));
  await solver.step(12);
  solver.set({ g: 1 });
  await solver.step(3);
  solver.add({ x: 0.4 });
  const twin = await createSolver(problem('1.0'), { backend: 'cpu', resume: await solver.checkpoint() });
  await Promise.all([solver.step(30), twin.step(30)]);
  expect(await twin.read()).toEqual(await solver.read());
});

test('solve gives checkpoints at intervals, and one when it is stopped', async () => {
  const problem = lineProblem({ time: { end: 1, steps: 100 } });
  const [saved, controller] = [[], new AbortController()];
  const onCheckpoint = (bytes) => void saved.push(bytes);
  const { u } = await solve(problem, { backend: 'cpu', onCheckpoint, checkpointSeconds: 0 });
  expect(saved.splice(0).length).toBeGreaterThan(3);
  const onProgress = ({ stepsTaken }) => stepsTaken > 9 && controller.abort();
  await expect(
    solve(problem, { backend: 'cpu', onCheckpoint, onProgress, signal: controller.signal }),
  ).rejects.toThrow(/abort/);
  expect(saved).toHaveLength(1);
  expect((await resumed('cpu', problem, saved[0])).u).toEqual(u);
});

test('a checkpoint that is cut or altered anywhere is refused, and so is one of another problem', async () => {
  const problem = lineProblem({ parameters: { K: new Float32Array(9) } });
  const whole = await checkpointAfter(2, 'cpu', problem);
  for (const at of range(whole.length))
    for (const damaged of [whole.subarray(0, at), whole.with(at, whole[at] ^ 4)])
      await expect(resumed('cpu', problem, damaged)).rejects.toMatchObject({
        name: 'ProblemError',
        key: 'resume',
      });
  await expect(resumed('cpu', { ...problem, grid: 9, parameters: {} }, whole)).rejects.toThrow(
    /another problem/,
  );
  await expect(resumed('cpu', { ...problem, time: { end: 2, steps: 4 } }, whole)).rejects.toThrow(
    /time.end is 1, but here it is 2/,
  );
  await expect(
    resumed('cpu', { ...problem, parameters: { K: new Float32Array(9).fill(1) } }, whole),
  ).rejects.toThrow(/parameters.K/);
});

test('one that lacks an array is refused by its name', async () => {
  const problem = lineProblem({ equation: 'tempered(u, 0.5, 1) = dxx(u)' });
  const whole = Buffer.from(await checkpointAfter(2, 'cpu', problem));
  for (const name of ['0 increment', '0 tempered decay', '0 history/0']) {
    const renamed = Buffer.from(
      whole.toString('latin1').replace(`"${name}"`, `"${name.toUpperCase()}"`),
      'latin1',
    );
    renamed.writeInt32LE(CRC32.buf(renamed.subarray(0, -4)), renamed.length - 4);
    await expect(resumed('cpu', problem, renamed)).rejects.toThrow(`lacks the array "${name}"`);
  }
});
