import { describe } from 'vitest';
import { testAgainstDenseSolves } from '../support/dense-cases.js';

describe('in 2D, both backends match a dense solve', () => testAgainstDenseSolves([7, 5]));
