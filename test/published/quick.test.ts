// The smallest case of every scheme, and every refused one. `npm run published` runs all cases.
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createSolver } from '../../host/node/index.js';
import { runNode, workspace } from '../support/command.js';
import { CARD_NAMES, casesOf, holds, measure, casesByScheme } from './cards.js';
import { totals } from './totals.js';

describe.each(CARD_NAMES)('%s', (name) => {
  const schemes = casesByScheme(name);
  const refused = casesOf(name).filter((given) => given.refused);

  test.each([...new Set([...schemes.map(([given]) => given), ...refused])])(
    '$scheme gives the figure of $id',
    async (given) => {
      const result = await measure(name, given, createSolver);
      expect(holds(given, result), JSON.stringify(result)).toBe(true);
    },
  );
});

test.each([true, false])('a case with refused = %s fails under the opposite mark', async (refused) => {
  const name = 'nonstandard-explicit-2d';
  const given = casesOf(name).find((own) => Boolean(own.refused) === refused);
  const result = await measure(name, given, createSolver);
  expect([holds(given, result), holds({ ...given, refused: !refused }, result)]).toEqual([true, false]);
});

test("the totals count only the product's own values as agreeing with a paper", () => {
  const outcome = (published, value, calledProduct = true) => ({
    given: { published },
    value,
    calledProduct,
  });
  expect(
    totals([
      { name: 'near', outcomes: [outcome(100, 104), outcome(100, 94)], wrong: 1, skipped: 2 },
      { name: 'far', outcomes: [outcome(1, 2), outcome(1, 1, false)], wrong: 0, skipped: 1 },
      { name: 'bare', outcomes: [outcome(null, 0)], wrong: 0, skipped: 0 },
    ]).map((line) => line.split(': ')[1]),
  ).toEqual(['3', '4 of 5', '1', '4, of which 3 call fracgpu', '1 of 3', '1 (far)', '1 (bare)']);
});

test('the command asks for no mark on the refused cases of a file', async () => {
  const card = 'nonstandard-explicit-2d';
  const given = casesOf(card).find(({ refused }) => refused);
  const path = workspace('').path('cases.json');
  writeFileSync(path, JSON.stringify({ cases: [{ ...given, refused: undefined }] }));
  const { code, stdout } = await runNode(['test/published/main.js', '--card', card, '--cases', path]);
  expect(stdout).toMatch(/1 of 1 hold.*1 beyond the stability bound/);
  expect(code).toBe(0);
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
