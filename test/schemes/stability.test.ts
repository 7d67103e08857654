import { describe, expect, test } from 'vitest';
import { maxNorm } from '../../src/grid/norms.js';
import { BACKENDS, bareStepper, solveWith } from '../support/backends.js';
import { lineProblem, modeRate, planeProblem } from '../support/problems.js';

function explicitProblem(alpha, time, steps, end = 1) {
  return lineProblem({
    equation: `caputo(u, ${alpha}) = 0.2*dxx(u)`,
    initial: 'x == 0.5',
    time: { end, steps, mesh: 'uniform' },
    method: { time, step: 'explicit' },
  });
}

async function refusal(problem) {
  const error = await solveWith('cpu', problem).catch((thrown) => thrown);
  expect(error).toMatchObject({ name: 'ProblemError', key: 'time.steps' });
  return { bound: Number(/bound on this grid is (\S+),/.exec(error.message)[1]), message: error.message };
}

async function sizeAtEnd(problem) {
  const stepper = bareStepper(problem);
  while (stepper.stepsLeft > 0) stepper.step();
  return maxNorm(await stepper.backend.read(stepper.unknowns[0].u));
}

describe('the bound on explicit steps', () => {
  // For L1 it is μK/h² ≤ (1 − 2^(2−α))·ζ(α − 1) on an endless grid.
  test.each([
    [0.3, 0.3289, 0.908639],
    [0.5, 0.3801, 0.886227],
    [0.8, 0.4537, 0.918169],
    [1, 0.5, 1],
  ])('is the known one for L1 at α = %d', async (alpha, limit, gammaOfTwoLessAlpha) => {
    const { bound } = await refusal(explicitProblem(alpha, 'l1', 2));
    expect((gammaOfTwoLessAlpha * bound ** alpha * 0.2 * modeRate(7, 8)) / 4).toBeCloseTo(limit, 3);
  });

  test.each(['l1', 'l1-2', 'l2-1sigma'])('is sharp for %s', async (time) => {
    const { bound } = await refusal(explicitProblem(0.7, time, 2));
    expect(await sizeAtEnd(explicitProblem(0.7, time, 2000, 2000 * bound * 0.98))).toBeLessThan(1);
    expect(await sizeAtEnd(explicitProblem(0.7, time, 2000, 2000 * bound * 1.02))).toBeGreaterThan(1e3);
  });

  test('comes with the least number of steps that will do', async () => {
    const { message } = await refusal(explicitProblem(0.7, 'l1', 4));
    const steps = Number(/take (\d+) steps/.exec(message)[1]);
    expect(maxNorm((await solveWith('cpu', explicitProblem(0.7, 'l1', steps))).u)).toBeLessThan(1);
    await refusal(explicitProblem(0.7, 'l1', steps - 1));
  });
});

describe.each([
  // S = τ^α/h², times sin² of half the roughest mode's angle.
  ['Grünwald weights', 'rl(dxx(u), 0.4)', { step: 'explicit', rl: 'grunwald' }, 2 ** -1.4],
  ['Lubich weights', 'rl(dxx(u), 0.4)', { step: 'explicit', rl: 'lubich' }, 4 ** -0.9],
  ['a weighted step', 'rl(dxx(u), 0.4)', { theta: 0.2, rl: 'grunwald' }, 2 ** 0.6 / 2.4],
  [
    'a compact stencil',
    'rl(dxx(u), 0.4)',
    { step: 'explicit', rl: 'grunwald', stencil: 'fitted' },
    2 ** -1.4 * (1 - modeRate(7, 8) / 768),
  ],
  [
    'a lagged reaction',
    'rl(dxx(u) - 90*u, 0.4)',
    { theta: 0.2, rl: 'grunwald', reaction: 'lagged' },
    2 ** -1.4 / (0.6 + 90 / modeRate(7, 8)),
  ],
  ['a varying factor', 'x^4*left_x(u, 1.7)', { step: 'explicit', space: 'grunwald' }],
])('the bound with %s', (_, terms, method, limit?) => {
  const problem = (steps, end) =>
    lineProblem({
      equation: `dt(u) = ${terms}`,
      initial: 'x == 0.5',
      time: { end, steps, mesh: 'uniform' },
      method: { time: method.theta ? 'theta' : 'euler', ...method },
    });

  test('is the published one, is sharp, and can be overridden', async () => {
    const { bound } = await refusal(problem(2, 100));
    if (limit) expect((bound ** 0.6 * modeRate(7, 8)) / 4 / limit).toBeCloseTo(1, 3);
    expect(maxNorm((await solveWith('cpu', problem(3000, 3000 * bound * 0.98))).u)).toBeLessThan(1);
    const beyond = problem(3000, 3000 * bound * 1.02);
    expect(
      maxNorm((await solveWith('cpu', { ...beyond, method: { ...beyond.method, stability: 'ignore' } })).u),
    ).toBeGreaterThan(50);
  });
});

test('Lubich weights that amplify a wave are refused, unless diffusion outweighs that', async () => {
  const problem = (terms) =>
    lineProblem({ equation: `dt(u) = ${terms}`, grid: 64, method: { space: 'lubich-6' } });
  await expect(solveWith('cpu', problem('riesz_x(u, 0.7)'))).rejects.toThrow(/lubich-6 makes waves .* grow/);
  for (const terms of ['riesz_x(u, 0.55)', 'riesz_x(u, 0.7) + 0.1*dxx(u)'])
    expect(maxNorm((await solveWith('cpu', problem(terms))).u)).toBeLessThan(1);
});

describe.each(BACKENDS)('on the %s', (backend) => {
  test.each(['implicit', 'adi'])('a blow-up stops the %s step, and names the time', async (step) => {
    const problem = planeProblem({
      equation: 'dt(u) = 0.001*laplacian(u) + u^2',
      initial: 2,
      time: { end: 1, steps: 200, mesh: 'uniform' },
      method: { step },
    });
    // u = 1/(1/2 − t) blows up at t = 1/2, and the steps lag a little behind it.
    await expect(solveWith(backend, problem)).rejects.toMatchObject({
      name: 'NonFiniteError',
      message: expect.stringMatching(/of 200, at t = 0\.5\d/),
    });
  });

  test('so does a boundary value that becomes infinite in the last step', async () => {
    const problem = planeProblem({
      boundary: '1/(1 - t)',
      equation: 'dt(u) = 0.001*laplacian(u)',
      method: { step: 'explicit' },
    });
    await expect(solveWith(backend, problem)).rejects.toThrow(/non-finite in step 40 of 40/);
  });

  test.each([
    ['drift', { equation: 'dt(u) = -dx(u)', boundary: 'periodic', grid: 64, initial: 'x < 0.5' }],
    ['a Robin side', { equation: 'dt(u) = 0.1*dxx(u)', boundary: { derivative: '-110*u' }, initial: 1 }],
  ])('an explicit run that %s makes unstable is no answer', async (_, changes) => {
    const problem = lineProblem({
      time: { end: 1, steps: 90, mesh: 'uniform' },
      method: { step: 'explicit', time: 'l1' },
      ...changes,
    });
    await expect(solveWith(backend, problem)).rejects.toMatchObject({ name: 'UnstableError' });
  });

  test('a stiff reaction that ends in a finite sawtooth is no answer', async () => {
    const equation = 'caputo(u, 0.3) = 0.01*dxx(u) + 4.5*u*(1 - u)';
    const stiff = lineProblem({
      equation,
      time: { end: 1, steps: 256 },
      method: { reaction: 'extrapolated' },
    });
    await expect(solveWith(backend, stiff)).rejects.toMatchObject({
      name: 'UnstableError',
      message: expect.stringMatching(/too stiff.*implicit/),
    });
    const { u } = await solveWith(backend, { ...stiff, method: {} });
    expect(u[4]).toBeGreaterThan(0.95);
    expect(u[4]).toBeLessThan(1);
  });
});
