import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maxNorm } from '../../src/space/norms.js';
import { compress } from '../../src/time/compression.js';
import { discretise, TIME_FORMULAS } from '../../src/time/formulas.js';
import { planHistory } from '../../src/time/history.js';
import { gradedMesh } from '../../src/time/mesh.js';
import { bareStepper, solveWith } from '../support/backends.js';
import { maxDifference, range } from '../support/numbers.js';
import { lineProblem } from '../support/problems.js';

/** The largest gap at any step, relative to the largest value so far: L1-2 overshoots where steps grow abruptly. */
async function compressionError(alpha, formula, time) {
  const equation = `caputo(u, ${alpha}) = 0.05*dxx(u) + cos(9*t)`;
  const [compressed, full] = ['compressed', 'full'].map((history) =>
    bareStepper(lineProblem({ equation, initial: 'x < 0.5', time, method: { time: formula, history } })),
  );
  let [worst, size] = [0, 1];
  while (full.stepsLeft > 0) {
    compressed.step();
    full.step();
    const [actual, expected] = [
      await compressed.backend.read(compressed.unknowns[0].u),
      await full.backend.read(full.unknowns[0].u),
    ];
    size = Math.max(size, maxNorm(expected));
    worst = Math.max(worst, maxDifference(actual, expected) / size);
  }
  return worst;
}

test.each([1, 2, 9])('compression changes nothing above 1e-10, with grading %i', async (grading) => {
  for (const formula of Object.keys(TIME_FORMULAS)) {
    for (const alpha of [0.05, 0.5, 0.99]) {
      expect(await compressionError(alpha, formula, { end: 1, steps: 1000, grading })).toBeLessThan(1e-10);
    }
  }
});

test('nor on listed meshes whose steps jump by orders of magnitude', async () => {
  const stretch = fc.record({
    steps: fc.integer({ min: 1, max: 90 }),
    exponent: fc.integer({ min: -9, max: -2 }),
  });
  const formulas = fc.constantFrom(...Object.keys(TIME_FORMULAS));
  const property = fc.asyncProperty(
    fc.array(stretch, { minLength: 2, maxLength: 9 }),
    fc.constantFrom(0.1, 0.5, 0.9),
    formulas,
    async (stretches, alpha, formula) => {
      const mesh = [0];
      for (const { steps, exponent } of stretches)
        for (let k = 0; k < steps; k++) mesh.push(mesh.at(-1) + 10 ** exponent);
      expect(await compressionError(alpha, formula, { mesh })).toBeLessThan(1e-10);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test.each([1, 2])(
  '100,000 steps with grading %i need at most 44 fields in float32, and use no slot beyond them',
  (grading) => {
    const steps = 100_000;
    const plan = planHistory(
      discretise('l1', [{ order: 0.5, coefficient: 1 }], gradedMesh(0, 1, steps, grading)),
      1e-7,
    );
    let highest = 0;
    for (let step = 1; step < steps; step++) highest = Math.max(highest, plan.recall(step).store);
    expect(highest).toBeLessThan(plan.slots);
    expect(plan.slots).toBeLessThanOrEqual(44);
  },
);

test('a rank that is too low for the weights stops the run', () => {
  const derivative = discretise('l1', [{ order: 0.5, coefficient: 1 }], gradedMesh(0, 1, 200, 1));
  expect(() => compress(derivative, range(40), 41, 1e-12, 5)).toThrow(
    /does not fit in 5 fields.*method.history/,
  );
});

test('an ordinary derivative keeps one field', async () => {
  const result = await solveWith(
    'cpu',
    lineProblem({ equation: 'dt(u) = dxx(u)', time: { end: 1, steps: 100 } }),
  );
  expect(result.historyFields).toBe(1);
});
