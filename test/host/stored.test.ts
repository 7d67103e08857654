// Files that users have stored with a release. They must open in every later one, so they are never made anew.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BACKENDS, solveWith, solverWith } from '../support/backends.js';
import { relativeDifference } from '../support/numbers.js';

const STORED = JSON.parse(readFileSync('test/fixtures/checkpoints.json', 'utf8'));

test.each(BACKENDS.flatMap((backend) => Object.keys(STORED).map((name) => [name, backend])))(
  '%s goes on, on the %s',
  async (name, backend) => {
    const { problem, stepsTaken } = STORED[name];
    const solver = await solverWith(backend, problem, { resume: readFileSync(`test/fixtures/${name}`) });
    expect(solver.stepsTaken).toBe(stepsTaken);
    await solver.step(Infinity);
    expect(relativeDifference(await solver.read(), (await solveWith('cpu', problem)).u)).toBeLessThan(2e-5);
  },
);
