import { expect, test } from 'vitest';
import { Draft } from '../../playground/draft.js';

test('the playground reads YAML as the command does', () => {
  const text = `equation: dt(u) = K*dxx(u)
parameters: { K: max(x, 0.5) }
domain: { x: [0, 1] }
Grid: 8
initial: 1
boundary: 0
time: { end: 1, steps: 2 }`;
  expect(new Draft(text).problem).toMatchObject({ parameters: { K: 'max(x, 0.5)' }, grid: 8 });
});
