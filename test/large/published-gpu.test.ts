import { describe, expect, test } from 'vitest';
import { createSolver } from '../../host/node/index.js';
import { CARD_NAMES, casesByScheme, casesOf, loadCard } from '../published/cards.js';
import { ignoringStability, Lab } from '../published/lab.js';
import { backendGap } from '../support/backends.js';

async function gapOf(name, given) {
  const problem = await (await loadCard(name)).problem(given, new Lab(createSolver));
  return backendGap(given.refused ? ignoringStability(problem) : problem);
}

describe.each(CARD_NAMES)('%s', (name) => {
  // A scheme with no such case is a formula that takes no steps.
  const stepped = casesByScheme(name).flatMap((cases) => cases.find(({ nx, nt }) => nx && nt >= 10) ?? []);

  test.each(stepped)('$scheme runs $id on the GPU as on the CPU', async (given) => {
    expect(await gapOf(name, given)).toBeLessThan(2e-5);
  });
});

test.each([
  ['explicit-ftcs-subdiffusion', ({ nt }) => nt > 40_000],
  ['riesz-caputo-advection', ({ nt }) => nt > 40_000],
  ['ultra-slow-hadamard', ({ nt, ny }) => ny && nt === 8],
  ['nonuniform-adaptive-l1', ({ nt, params }) => nt === 142 && params.stop === 'tEnd'],
])('so does one of the hardest cases of %s', async (name, isHard) => {
  const given = casesOf(name).find((own) => own.expect === 'match' && isHard(own));
  expect(await gapOf(name, given)).toBeLessThan(2e-5);
});
