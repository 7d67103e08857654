// The smallest case of every scheme. `npm run published` runs all cases.
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createSolver } from '../../host/node/index.js';
import { backendGap } from '../support/backends.js';
import { runNode, workspace } from '../support/command.js';
import { CARD_NAMES, casesOf, holds, loadCard, measure } from './cards.js';
import { Lab } from './lab.js';

const work = ({ nx, ny, nt, norm }) => (nx ?? 1) * (ny || 1) * (nt ?? 1) * (norm === 'onset' ? 1e6 : 1);

function smallestCases(name) {
  // The fine grid of a source only has to be fine for its figure, which the 1D cases of that card stand in for here.
  const cases = casesOf(name).filter((given) => given.expect === 'match' && !given.params.sourceNx);
  return [...new Set(cases.map(({ scheme }) => scheme))].map((scheme) =>
    cases.filter((given) => given.scheme === scheme).sort((a, b) => work(a) - work(b)),
  );
}

describe.each(CARD_NAMES)('%s', (name) => {
  const schemes = smallestCases(name);
  const unstable = casesOf(name).filter((given) => given.expect === 'unstable');

  test.each([...schemes.map(([given]) => given), ...unstable])(
    '$scheme gives the figure of $id',
    async (given) => {
      const result = await measure(name, given, createSolver);
      expect(holds(given, result), JSON.stringify(result)).toBe(true);
    },
  );

  const stepped = schemes.flatMap((cases) => cases.find(({ nx, nt }) => nx && nt >= 10) ?? []);
  test.each(stepped)('$scheme runs $id on the GPU as on the CPU', async (given) => {
    const problem = await (await loadCard(name)).problem(given, new Lab(createSolver));
    expect(await backendGap({ ...problem, method: { ...problem.method, stability: 'ignore' } })).toBeLessThan(
      2e-5,
    );
  });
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
