import { describe } from 'vitest';
import { testAgainstDenseSolves } from '../support/dense-cases.js';

describe.each([[[7, 5]], [[3, 3, 3]]])(
  'on %j intervals, the kernels for hardware match a dense solve',
  (size) => testAgainstDenseSolves(size, ['gpu tuned for hardware']),
);
