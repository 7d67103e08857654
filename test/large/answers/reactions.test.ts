import { describe, expect, test } from 'vitest';
import { mittagLeffler } from '../../../host/index.js';
import { BACKENDS, encodeToTheEnd, solveQuietly, solverWith, solveWith } from '../../support/backends.js';
import { maxDifference, relativeDifference } from '../../support/numbers.js';
import { lineProblem, planeProblem } from '../../support/problems.js';

const INSULATED = { derivative: 0 };
const withReaction = (problem, reaction) => ({ ...problem, method: { ...problem.method, reaction } });

// At rest it is the parabola 2(0.7071 − x)², with a dead zone beyond.
const uptake = lineProblem({
  equation: 'dt(u) = 0.5*dxx(u) - 2*u/(1e-4 + u)',
  grid: 50,
  initial: 1,
  boundary: { left: 1, right: INSULATED },
  time: { end: 6, steps: 80 },
});
const rotation = lineProblem({
  equation: ['caputo(u, 0.5) = 0.01*dxx(u) + 20*v', 'caputo(v, 0.5) = 0.01*dxx(v) - 20*u'],
  initial: { u: 1, v: 0 },
  boundary: INSULATED,
  time: { end: 1, steps: 60 },
});
const lateDecay = lineProblem({
  equation: 'caputo(u, 0.6) + tempered(u, 0.3, 1) = rl(0.1*dxx(u), 0.2) + 1 - 1e5*max(t - 0.55, 0)*u',
  jumps: [{ at: 0.55, add: 'x' }],
  time: { end: 1, steps: 100, mesh: 'uniform' },
});
const barenblatt = (changes) => {
  const exact = 't^(-1/3)*max(1 - x^2/(6*t^(2/3)), 0)';
  const time = { start: 1, end: 8, steps: 40, mesh: 'uniform' };
  return lineProblem({
    equation: 'dt(u) = dx(u*dx(u))',
    domain: { x: [-6, 6] },
    grid: 500,
    initial: exact,
    exact,
    time,
    ...changes,
  });
};

describe.each(BACKENDS)('on the %s', (backend) => {
  describe('the default reaction', () => {
    test('stays explicit, with its direct solve and its bits, where that is safe', async () => {
      const problem = planeProblem();
      const { u, iterations } = await solveQuietly(backend, problem);
      expect(iterations).toBeUndefined();
      expect(u).toEqual((await solveWith(backend, withReaction(problem, 'extrapolated'))).u);
    });

    test.each([
      {},
      { time: { end: 6, mesh: 'adaptive', tolerance: 1e-2 } },
      { time: { end: 6, steps: 12, mesh: 'uniform' } },
    ])('does not jump a pole, with %j', async (changes) => {
      const { u } = await solveQuietly(backend, { ...uptake, ...changes });
      expect(Math.abs(u[10] - 2 * (Math.SQRT1_2 - 0.2) ** 2)).toBeLessThan(1e-3);
      expect(Math.min(...u)).toBeGreaterThan(-1e-4);
    });

    test('sees a stiffness that is only in the coupling', async () => {
      // E_½(−20i) is e^−400 − 2i·F(20)/√π, with F Dawson's integral.
      const { fields } = await solveWith(backend, rotation);
      expect(maxDifference([fields.u[4], fields.v[4]], [0, -0.028245])).toBeLessThan(3e-4);
    });

    test('sees one that goes round three unknowns, in units far apart', async () => {
      const { fields } = await solveWith(
        backend,
        lineProblem({
          equation: ['caputo(a, 0.4) = -3e-5*c', 'caputo(b, 0.4) = 3e7*a', 'caputo(c, 0.4) = 30*b'].map(
            (text) => `${text} + 0*x`,
          ),
          initial: { a: 1, b: 0, c: 0 },
          boundary: INSULATED,
          time: { end: 1, steps: 64 },
        }),
      );
      // Long after the start each unknown is what the next one's memory asks for: the first term of the asymptotic series.
      expect(fields.c[4] / (1 / 3e-5 / 1.489192)).toBeCloseTo(1, 2);
    });

    test('takes over in the middle of a run with all its memory, and a checkpoint keeps its bits', async () => {
      const { u } = await solveWith(backend, lateDecay);
      const implicit = await solveWith('cpu', withReaction(lateDecay, 'implicit'));
      expect(relativeDifference(u, implicit.u)).toBeLessThan(backend === 'cpu' ? 1e-8 : 2e-4);
      for (const stop of [40, 55, 56, 70]) {
        const first = await solverWith(backend, lateDecay);
        expect(await first.step(stop)).toBe(stop);
        const second = await solverWith(backend, lateDecay, { resume: await first.checkpoint() });
        await second.step(Infinity);
        expect(await second.read()).toEqual(u);
      }
    });

    test('follows a front that crosses several cells in a step', async () => {
      expect((await solveQuietly(backend, barenblatt({}))).error.max).toBeLessThan(3e-3);
      const { warnings } = await solveWith(backend, withReaction(barenblatt({}), 'extrapolated'));
      expect(warnings).toMatchObject([
        { code: 'coarse-steps', message: expect.stringMatching(/front crosses/) },
      ]);
    });

    test('serves a stiff decay in 2D with Crank-Nicolson', async () => {
      const problem = planeProblem({
        equation: 'dt(u) = 0.1*laplacian(u) + 300*(2 - u)',
        initial: 1,
        boundary: INSULATED,
        exact: 2,
        method: { time: 'crank-nicolson' },
      });
      expect((await solveWith(backend, problem)).error.max).toBeLessThan(1e-5);
    });
  });

  describe('a reaction that is explicit by name', () => {
    const unstable = { name: 'UnstableError', message: expect.stringMatching(/too stiff.*implicit/) };

    test.each([
      ['a pole', uptake],
      ['a coupling', rotation],
      [
        'a stiffness that ends',
        lineProblem({ equation: 'dt(u) = 1 - 25*(t < 4)*u', time: { end: 8, steps: 80, mesh: 'uniform' } }),
      ],
    ])('is stopped by %s', async (_, problem) => {
      await expect(solveWith(backend, withReaction(problem, 'extrapolated'))).rejects.toMatchObject(unstable);
    });

    test('is stopped in a run with no end', async () => {
      const problem = lineProblem({
        equation: 'caputo(u, 0.3) = 0.01*dxx(u) + 4.5*u*(1 - u)',
        time: { step: 0.01 },
      });
      const solver = await solverWith(backend, withReaction(problem, 'extrapolated'));
      await expect(solver.step(200).then(() => solver.check())).rejects.toMatchObject(unstable);
    });

    test('is not stopped where diffusion keeps it stable', async () => {
      const problem = lineProblem({
        equation: 'dt(u) = dxx(u) - delta(x - 0.3)*u + cos(2*t)',
        grid: 200,
        initial: 0,
        time: { end: 12, steps: 200 },
      });
      const [named, implicit] = await Promise.all(
        ['extrapolated', 'implicit'].map((name) => solveQuietly(backend, withReaction(problem, name))),
      );
      expect(maxDifference(named.u, implicit.u)).toBeLessThan(2e-3);
    });
  });

  describe("Newton's method", () => {
    test.each([
      ['a saturating sink', '-50*tanh(300*u)', 1, 0],
      ['a root with an infinite slope', '-20*sqrt(max(u, 0)) + 2', 1, 0.01],
      ['the nearest of many stable states', '200*sin(u)', 0.3, Math.PI],
      ['the near one of two stable states', '500*(u - u^3)', 0.02, 1],
      ['a logarithm', '-80*u*log(u)', 30, 1],
    ])('finds %s in long steps', async (_, reaction, initial, rest) => {
      const time = { end: 4, steps: 8, mesh: 'uniform' };
      const problem = lineProblem({
        equation: `dt(u) = dxx(u) + ${reaction}`,
        initial,
        boundary: INSULATED,
        time,
        exact: rest,
      });
      expect((await solveWith(backend, problem)).error.max).toBeLessThan(1e-4);
    });

    test('takes few iterations for a Turing pattern', async () => {
      const { fields, iterations } = await solveWith(
        backend,
        lineProblem({
          equation: [
            'caputo(u, 0.6) = 0.05*dxx(u) + 80*(0.13 - u + u^2*v)',
            'caputo(v, 0.6) = dxx(v) + 80*(0.77 - u^2*v)',
          ],
          grid: 40,
          initial: { u: '0.9 + 0.01*cos(3*pi*x)', v: 0.95 },
          boundary: INSULATED,
          time: { end: 1, steps: 100 },
        }),
      );
      expect(Math.max(...fields.u) - Math.min(...fields.u)).toBeGreaterThan(1.4);
      expect(iterations.mean).toBeLessThan(backend === 'cpu' ? 40 : 20);
    });
  });

  test.each([{ steps: 200 }, { mesh: 'adaptive', tolerance: 1e-3 }])(
    'a small unknown is solved as well as a large one beside it, with %j',
    async (time) => {
      const alone = lineProblem({
        equation: 'caputo(c, 0.8) = 0.01*riesz_x(c, 1.5) + 6*c*(1 - c/1e-11)',
        grid: 30,
        initial: '1e-12*exp(-80*(x - 0.3)^2)',
        time: { end: 1, ...time },
        method: { reaction: 'implicit' },
      });
      const both = {
        ...alone,
        equation: ['dt(p) = dxx(p)', alone.equation],
        initial: { p: 1e5, c: alone.initial },
        boundary: { p: 1e5, c: 0 },
      };
      const [{ u }, { fields }] = [await solveWith('cpu', alone), await solveWith(backend, both)];
      expect(relativeDifference(fields.c, u)).toBeLessThan(backend === 'cpu' ? 1e-8 : 2e-5);
    },
  );
});

describe('under encode', () => {
  test.each([
    ['a pole', uptake],
    ['a coupling', rotation],
    ['a front', barenblatt({})],
  ])('the reaction is implicit from the start if %s is in sight', async (_, problem) => {
    const solver = await solverWith('gpu', problem);
    await encodeToTheEnd(solver);
    const { u } = await solveWith('cpu', withReaction(problem, 'implicit'));
    expect(maxDifference(await solver.read(), u)).toBeLessThan(2e-5);
  });

  test('check tells of a stiffness that was not', async () => {
    const solver = await solverWith(
      'gpu',
      lineProblem({
        equation: 'dt(u) = 30 - u^3',
        initial: 0,
        time: { step: 0.15 },
      }),
    );
    await encodeToTheEnd(solver, 100);
    await expect(solver.check()).rejects.toMatchObject({ message: expect.stringMatching(/stiff.*implicit/) });
  });

  test('a mild reaction decays as it should', async () => {
    const solver = await solverWith(
      'gpu',
      lineProblem({ equation: 'caputo(u, 0.7) = -u', time: { end: 1, steps: 64 } }),
    );
    await encodeToTheEnd(solver);
    expect((await solver.read())[4]).toBeCloseTo(mittagLeffler(-1, 0.7), 3);
  });
});
