// The smallest case of every scheme. `npm run published` runs all cases.
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createSolver } from '../../host/node/index.js';
import { runNode, workspace } from '../support/command.js';
import { CARD_NAMES, casesOf, holds, measure, casesByScheme } from './cards.js';

describe.each(CARD_NAMES)('%s', (name) => {
  const schemes = casesByScheme(name);
  const unstable = casesOf(name).filter((given) => given.expect === 'unstable');

  test.each([...schemes.map(([given]) => given), ...unstable])(
    '$scheme gives the figure of $id',
    async (given) => {
      const result = await measure(name, given, createSolver);
      expect(holds(given, result), JSON.stringify(result)).toBe(true);
    },
  );
});

test('the command runs a file of cases that have no figures, and tells of those that it cannot run', async () => {
  const [given] = casesOf('modified-fokker-planck');
  const path = workspace('').path('cases.json');
  writeFileSync(
    path,
    JSON.stringify({
      cases: [
        { ...given, recomputed: undefined },
        { ...given, id: 'odd', norm: 'odd' },
      ],
    }),
  );
  const { code, stdout } = await runNode([
    'test/published/main.js',
    '--card',
    'modified-fokker-planck',
    '--cases',
    path,
    '--json',
  ]);
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { id: given.id, value: expect.closeTo(given.recomputed, 9) },
    { id: 'odd', value: null, error: expect.stringMatching(/odd is not one of max/) },
  ]);
  expect(code).toBe(1);
});
