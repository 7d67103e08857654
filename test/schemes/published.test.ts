// Example 4 of Zhao, Li and Zhao, "Efficient Difference Schemes for the Caputo-Tempered Fractional Diffusion Equations
// Based on Polynomial Interpolation", without tempering. The expected errors come from a separate, model-written
// float64 implementation. For L1 they equal the paper's Table 4; its other columns have faults in their first steps.
import { describe, expect, test } from 'vitest';
import { BACKENDS, solverWith } from '../support/backends.js';
import { maxDifference } from '../support/numbers.js';

const CASES = [
  ['l1', 0.5, 10, 0.003492962063],
  ['l1', 2 / 3, 20, 0.0008748750745],
  ['l1', 0.75, 40, 0.0007812485883],
  ['l1-2', 0.5, 10, 0.003718390221],
  ['l1-2', 0.5, 40, 0.0009499435188],
  ['l2-1sigma', 0.5, 10, 0.004010485157],
  ['l2-1sigma', 0.5, 40, 0.0009557439777],
];

describe.each(BACKENDS)('ADI on the %s', (backend) => {
  test.each(CASES)('with %s, α = %d and %i steps has the error %d', async (time, alpha, steps, expected) => {
    const solver = await solverWith(backend, {
      equation: 'caputo(u, a) = laplacian(u) + sin(x)*sin(y)*(2*t^(2 - a)/gamma(3 - a) + 2*t^2)',
      parameters: { a: alpha },
      domain: { x: [0, 'pi'], y: [0, 'pi'] },
      grid: 400,
      initial: 0,
      boundary: 0,
      time: { end: 0.5, steps, mesh: 'uniform' },
      method: { time, step: 'adi' },
    });
    const shape = Float64Array.from(
      [...solver.y].flatMap((y) => [...solver.x].map((x) => Math.sin(x) * Math.sin(y))),
    );
    let error = 0;
    while (await solver.step()) {
      const amplitude = solver.t ** 2;
      error = Math.max(
        error,
        maxDifference(
          await solver.read(),
          shape.map((value) => amplitude * value),
        ),
      );
    }
    expect(Math.abs(error / expected - 1)).toBeLessThan(backend === 'cpu' ? 1e-6 : 1e-3);
  });
});
