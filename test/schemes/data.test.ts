import { describe, expect, test } from 'vitest';
import { BACKENDS, solveWith } from '../support/backends.js';
import { range, relativeDifference } from '../support/numbers.js';
import { planeProblem } from '../support/problems.js';

describe.each(BACKENDS)('on the %s', (backend) => {
  test('a parameter with a value for each node acts as the expression that it samples', async () => {
    // It is linear along each axis, so that its mean on a face is its value there.
    const values = Float64Array.from(
      range(13 * 7),
      (node) => 1 + ((node % 13) / 12) * (2 + Math.floor(node / 13) / 6),
    );
    const [sampled, written] = await Promise.all(
      [values, '1 + x*(2 + y)'].map((K) =>
        solveWith(
          backend,
          planeProblem({
            equation: 'caputo(u, 0.5) = dx(K*dx(u))/20 + K*dyy(u)/20 + sin(K)*t - u/K',
            parameters: { K },
            initial: 'K^2',
            boundary: { left: 'K^2', right: 'K^2 + t', bottom: { derivative: 'K' }, top: 'K' },
            jumps: [{ at: 0.5, add: 'K' }],
            exact: 'K',
            method: { faces: 'arithmetic' },
          }),
        ),
      ),
    );
    expect(relativeDifference(sampled.u, written.u)).toBeLessThan(backend === 'cpu' ? 1e-9 : 5e-6);
    expect(sampled.error.max).toBeCloseTo(written.error.max, 4);
  });
});
