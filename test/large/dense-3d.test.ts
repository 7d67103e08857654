import { describe } from 'vitest';
import { testAgainstDenseSolves } from '../support/dense-cases.js';

describe('in 3D, both backends match a dense solve', () => testAgainstDenseSolves([5, 3, 3]));
