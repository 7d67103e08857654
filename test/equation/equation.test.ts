import { expect, test } from 'vitest';
import { readEquation } from '../../src/equation/equation.js';
import { evaluate } from '../../src/equation/expression.js';
import { Scope } from '../../src/equation/scope.js';

function read(text) {
  return readEquation(text, new Scope({ a: 0.5, K: 3, big: 1.5 }), ['x', 'y']);
}

test.each([
  'caputo(u, a) = 3*dxx(u) + 2*dyy(u) + x*u - t',
  'caputo(u, a) - 2*laplacian(u) - x*u = dxx(u) - t',
  '2*(dxx(u) + dyy(u)) + dxx(u) + x*u - t = caputo(u, 1/2)',
  'caputo(u, a) = dx(K*dx(u)) + dy(dy(u)*4)/2 - (t - u*x)',
  'caputo(u, a) = (6*dxx(u) + 4*dyy(u) + 2*x*u - 2*t)/2',
  '0 = -caputo(c, a) + K*laplacian(c) - dyy(c) + x*c - t',
])('%s is one and the same equation', (text) => {
  const { derivatives, diffusivity, forcing } = read(text);
  expect(derivatives).toEqual([{ order: 0.5, coefficient: 1 }]);
  expect(diffusivity).toEqual({ x: 3, y: 2 });
  expect(evaluate(forcing, { x: 5, u: 7, t: 2 })).toBe(33);
});

test('time derivatives add up', () => {
  expect(read('dt(u) + 2*caputo(u, a) + caputo(u, 1) = 0').derivatives).toEqual([
    { order: 1, coefficient: 2 },
    { order: 0.5, coefficient: 2 },
  ]);
});

test.each([
  ['caputo(u, 1.5) = dxx(u)', 11, /0 < order ≤ 1, but it is 1.5/],
  ['caputo(u, 0) = dxx(u)', 11, /0 < order ≤ 1/],
  ['caputo(u, big) = dxx(u)', 11, /parameters.big is 1.5/],
  ['caputo(u, t) = dxx(u)', 11, /must be a constant/],
  ['caputo(u) = dxx(u)', 1, /write caputo\(u, order\)/],
  ['dt(u) + dxx(u)', 15, /"=" between the two sides/],
  ['u = dxx(u)', 1, /no time derivative/],
  ['dt(K) = 1', 4, /cannot be the unknown/],
  ['dt(u) = dxx(v)', 13, /unknown u alone/],
  ['dt(u) = dxx(u^2)', 14, /unknown u alone/],
  ['dt(u) = exp(dxx(u))', 13, /term of the equation/],
  ['dt(u) = dxx(u)*dyy(u)', 16, /term of the equation/],
  ['dt(u) = -dxx(u)', 10, /ill-posed/],
  ['dt(u) = caputo(u, a)', 9, /same sign/],
  ['dt(u) = dxx(u)/0', 9, /is Infinity/],
  ['dt(u) = laplace(u)', 9, /unknown function "laplace".*laplacian\(u\)/],
  ['dt(u) = x*dxx(u)', 11, /constant factor/],
  ['dt(u) = dx(u)', 9, /no drift/],
  ['dt(u) = dx(dy(u))', 12, /flux form/],
  ['dt(u) = riesz_x(u, 1.5)', 9, /does not solve equations with riesz_x/],
])('%s is refused at column %i', (text, column, reason) => {
  expect(() => read(text)).toThrow(expect.objectContaining({ key: 'equation', column }));
  expect(() => read(text)).toThrow(reason);
});
