// The methods in 2D, on manufactured solutions with moving sides, also where their papers have only 1D or zero sides.
import { describe, expect, test } from 'vitest';
import { leftOfBump, rieszOfBump } from '../published/stating.js';
import { backendGap, observedOrder } from '../support/backends.js';
import { planeProblem } from '../support/problems.js';

const solving = (equation, exact, rest) =>
  planeProblem({ equation, exact, initial: exact, boundary: exact, ...rest });

describe('in space', () => {
  // The solution is linear in t, which L1 and Euler's steps follow exactly.
  const S = 'exp(x)*sin(3*y + 1)';
  const W = 'sin(2*pi*x + 1)*exp(y)';
  const local = (left, rate) => `${left} = dxx(u) - 3*dx(u) + 0.5*dyy(u) - u + (${rate} + 7.5*(1 + t))*${S}`;
  const wrapping = { boundary: { left: 'periodic', right: 'periodic', bottom: `t*${W}`, top: `t*${W}` } };
  const B = (z) => `(${z}*(1 - ${z}))^8`;
  const bent = (z) => leftOfBump(z, 2, 8);
  const flat = `1e9*t*${B('x')}*${B('y')}`;
  const fractional = (terms, image) =>
    `dt(u) = ${terms('x')} + ${terms('y')} + 1e9*(${B('x')}*${B('y')} - t*(${image('x')})*${B('y')} - t*(${image('y')})*${B('x')})`;
  const riesz = (order) =>
    fractional(
      (z) => `riesz_${z}(u, ${order})`,
      (z) => rieszOfBump(z, order, 8),
    );
  const turbulent = fractional(
    (z) => `d${z}${z}(u) - d${z}(u) + riesz_${z}(u, 0.4)`,
    (z) => `${bent(z)} - ${leftOfBump(z, 1, 8)} + ${rieszOfBump(z, 0.4, 8)}`,
  );

  test.each([
    ...[
      [4, 'compact-4'],
      [4, 'fitted'],
      [6, 'compact-6'],
    ].flatMap(([order, stencil]) => [
      [order, { stencil, time: 'l1' }, local('caputo(u, 0.5)', 't^0.5/gamma(1.5)'), `(1 + t)*${S}`, {}],
      [
        order,
        { stencil, time: 'euler' },
        `dt(u) = laplacian(u) + (1 + t*(4*pi^2 - 1))*${W}`,
        `t*${W}`,
        wrapping,
      ],
      // Before diffusion has crossed a cell, the rows next to the sides show their own order.
      [4, { stencil, time: 'euler', step: 'explicit' }, local('1e5*dt(u)', '1e5'), `(1 + t)*${S}`, {}],
    ]),
    [
      4,
      { stencil: 'compact-4', rl: 'trapezoid', time: 'trapezoid' },
      `caputo(u, 0.5) = laplacian(u) - u + 9*${S}`,
      S,
      {},
    ],
    [2, { space: 'spline' }, riesz(1.4), flat, {}],
    [2, { space: 'spline' }, riesz(0.6), flat, {}],
    [2, { space: 'generating-function' }, riesz(1.4), flat, {}],
    ...[2, 3, 4, 5, 6].map((order) => [
      order,
      { space: `lubich-${order}` },
      riesz(order === 6 ? 0.4 : 0.69),
      flat,
      { intervals: 96 },
    ]),
    [4, { space: 'lubich-4', stencil: 'compact-4' }, turbulent, flat, {}],
    // On 16 intervals the terms beyond h⁶ still dominate.
    [6, { space: 'lubich-6', stencil: 'compact-6' }, turbulent, flat, { intervals: 48 }],
  ])('order %i holds for %j', async (order, method, equation, exact, { intervals = 16, ...rest }) => {
    const reaction = method.step === 'explicit' ? 'lagged' : 'implicit';
    const problem = (n) =>
      solving(equation, exact, {
        grid: [n, 1.5 * n],
        time: { end: 1, steps: 3, mesh: 'uniform' },
        method: { reaction, tolerance: 1e-13, ...method },
        ...rest,
      });
    const observed = await observedOrder(problem(intervals), problem(2 * intervals));
    expect(Math.abs(observed - order)).toBeLessThan(0.35);
    expect(await backendGap({ ...problem(16), method: { reaction, ...method } })).toBeLessThan(2e-5);
  });
});

describe('in time', () => {
  // The stencils are exact on this shape, and a factorisation's added term is not zero on it.
  const parameters = { S: '(1 + x^2)*(2 - y^2)', image: '2 - 2*y^2 - 2*x^2', K: 0.1, L: 'K*image' };
  const power = (left, order) => [
    `${left} = K*laplacian(u) + 6*t^(3 - ${order})/gamma(4 - ${order})*S - (1 + t^3)*L`,
    '(1 + t^3)*S',
  ];
  const [classical, caputo] = [power('dt(u)', 1), power('caputo(u, 0.7)', 0.7)];
  const rl = ['dt(u) = rl(K*laplacian(u), 0.3) + 3*t^2*S - 6*t^2.7/gamma(3.7)*L', 't^3*S'];
  const tempered = [
    'tempered(u, 0.7, 2) = K*laplacian(u) + exp(-2*t)*(6*t^2.3/gamma(3.3)*S - (1 + t^3)*L)',
    'exp(-2*t)*(1 + t^3)*S',
  ];
  const steady = [
    'tempered(u, 1, 2) = 0.1*laplacian(u) + 2*S - L + exp(t)*(3*Z + 0.2*(x - x^2 + y - y^2))',
    'S + exp(t)*Z',
  ];
  const stiff = (problem, K = 1) => [...problem, { K }];

  test.each([
    [2, { time: 'crank-nicolson' }, classical],
    [1, { theta: 0.3 }, classical],
    [2, { step: 'peaceman-rachford' }, classical],
    [2, { step: 'peaceman-rachford', stencil: 'compact-4' }, classical],
    [1, { step: 'factored', time: 'euler' }, classical],
    [1, { step: 'factored-increment', time: 'euler', stencil: 'compact-6' }, classical],
    [1, { step: 'lod' }, classical],
    [1, { step: 'explicit', time: 'euler', denominators: { time: 'sinh(dt) + dt^2' } }, classical],
    [1, { step: 'lod' }, caputo],
    // The splitting's τ^α grows with K², and at K = 0.1 the formula's τ hides it.
    [0.7, { step: 'factored', time: 'grunwald' }, stiff(caputo)],
    [1.3, { step: 'adi', time: 'l1', stencil: 'fitted' }, caputo],
    [2, { time: 'lubich' }, caputo],
    [2, { time: 'trapezoid' }, caputo],
    // The splitting's τ^2α grows with K², and at K = 0.1 the formula's τ² hides it.
    [1.4, { time: 'trapezoid', step: 'adi' }, stiff(caputo)],
    [2, { time: 'crank-nicolson', rl: 'lubich', stencil: 'compact-4' }, rl],
    [1, { time: 'euler', rl: 'grunwald', stencil: 'fitted' }, rl],
    [1, { theta: 0.6, rl: 'grunwald' }, rl],
    [1, { time: 'euler', rl: 'grunwald', step: 'explicit' }, rl],
    // Here too, τ² hides the splitting's τ^2α at K = 0.1.
    [1.4, { step: 'adi' }, stiff(rl)],
    // The τ² comes from averaging the diffusion, and at K = 0.1 the derivative's τ^(3 − α) hides it.
    [2, { time: 'l2-1sigma' }, stiff(tempered, 3)],
    [1, { step: 'lod' }, tempered],
    [2, { step: 'adi' }, steady],
    [2, { step: 'peaceman-rachford' }, steady],
  ])('order %d holds for %j', async (order, method, [equation, exact, changes]) => {
    const problem = (steps) =>
      solving(equation, exact, {
        parameters: { ...parameters, Z: 'x*(1 - x)*y*(1 - y)', ...changes },
        boundary: exact.includes('Z') ? 'S' : exact,
        grid: [5, 4],
        time: { end: 1, steps, mesh: 'uniform' },
        method,
      });
    expect(Math.abs((await observedOrder(problem(400), problem(800))) - order)).toBeLessThan(0.1);
    expect(await backendGap(problem(200))).toBeLessThan(2e-5);
  });
});
