// Each operator and boundary kind on a manufactured solution t·shape, for which L1 is exact in time.
import gamma from '@stdlib/math-base-special-gamma';
import { expect, test } from 'vitest';
import { solveWith } from '../support/backends.js';
import { range } from '../support/numbers.js';

/** s⁴(1 − s)⁴, which stays smooth enough when extended by zeros, and its derivative of any order from the left. */
const bump = (s) => `(${s})^4*(1 - (${s}))^4`;
const fromLeft = (s, order) =>
  `(${[1, -4, 6, -4, 1].map((c, k) => `${(c * gamma(5 + k)) / gamma(5 + k - order)}*(${s})^${4 + k - order}`).join(' + ')})`;
const fromRight = (s, order) => fromLeft(`1 - ${s}`, order);
const riesz = (s, order) =>
  `${-0.5 / Math.cos((Math.PI * order) / 2)}*(${fromLeft(s, order)} + ${fromRight(s, order)})`;

/** −(−Δ)^(order/2) of exp(−r²) in d dimensions, by Kummer's series. */
function ofGaussian(order, d, r2) {
  const [a, b] = [-order / 2, d / 2];
  let coefficient = 1;
  const terms = range(110).map((k) => `${(coefficient *= k ? (a + k - 1) / (b + k - 1) / k : 1)}*${r2}^${k}`);
  return `${(-(2 ** order) * gamma(b - a)) / gamma(b)}*exp(-${r2})*(${terms.join(' + ')})`;
}

const zero = { boundary: 0 };
const smooth = 'exp(x)*cos(y)';
const outward = { left: `-${smooth}`, right: smooth, bottom: 'exp(x)*sin(y)', top: '-exp(x)*sin(y)' };
const allSides = (derivative) => ({
  boundary: Object.fromEntries(
    Object.entries(outward).map(([side, slope]) => [side, { derivative: derivative(`t*(${slope})`) }]),
  ),
});
const neumann = allSides((slope) => slope);
const robin = allSides((slope) => `${slope} - (1 + x + t)*(u - t*shape)`);
const inX = (operator, result, extra = {}) => [
  operator,
  `${bump('x')}*y*(1 - y)`,
  `(${result})*y*(1 - y)`,
  { ...zero, ...extra },
];

/** The order, the operator, the shape, the operator's exact value on the shape, and the rest of the problem. */
const CASES = [
  [2, 'laplacian(u) + dxx(u)', smooth, 'shape', neumann],
  [2, 'laplacian(u) + dxx(u)', smooth, 'shape', robin],
  [2, '(1 + x*y)*dxx(u) + dyy(u) + (1 + y)*dx(u)', smooth, '(1 + y + x*y)*shape', robin],
  [2, 'dx((1 + x^2)*dx(u) + x*u) + dyy(u)', smooth, '(1 + 3*x + x^2)*shape', robin],
  [2, 'dx(exp(x)*dx(u)) + dy(exp(x)*dy(u))', smooth, 'exp(x)*shape', { boundary: 't*shape' }],
  [
    2,
    'dx((1 + u)*dx(u)) + dyy(u) - dx(u^2/2)',
    smooth,
    't*shape^2',
    { ...neumann, method: { reaction: 'implicit' } },
  ],
  [
    2,
    'dx((2 + cos(2*pi*x))*dx(u)) + dy(u)',
    'sin(2*pi*x)*sin(2*pi*y)',
    '2*pi*sin(2*pi*x)*cos(2*pi*y) - 8*pi^2*(1 + cos(2*pi*x))*shape',
    { boundary: 'periodic' },
  ],
  [2, ...inX('left_x(u, 1.6)', fromLeft('x', 1.6))],
  [2, ...inX('(1 + x)*right_x(u, 1.3)', `(1 + x)*${fromRight('x', 1.3)}`)],
  [2, ...inX('-left_x(u, 0.5)', `-${fromLeft('x', 0.5)}`)],
  [1, ...inX('left_x(u, 1.6)', fromLeft('x', 1.6), { method: { space: 'grunwald' }, grids: [256, 512] })],
  [2, ...inX('riesz_x(u, 1.5)', riesz('x', 1.5))],
  [2, ...inX('riesz_x(u, 0.5)', riesz('x', 0.5))],
  [2, ...inX('riesz_x(u, 1.5)', riesz('x', 1.5), { method: { space: 'weighted-grunwald' } })],
  [2, ...inX('dx((1 + x)*left_x(u, 0.7))', `${fromLeft('x', 0.7)} + (1 + x)*${fromLeft('x', 1.7)}`)],
  [2, ...inX('-dx((1 + x)*right_x(u, 0.7))', `(1 + x)*${fromRight('x', 1.7)} - ${fromRight('x', 0.7)}`)],
  [2, 'riesz_y(u, 1.2)', `${bump('y')}*sin(pi*x)`, `${riesz('y', 1.2)}*sin(pi*x)`, zero],
  [
    2,
    'riesz_x(u, 1)',
    'exp(-r2)*sin(pi*y)',
    `${ofGaussian(1, 1, 'r2')}*sin(pi*y)`,
    { ...zero, parameters: { r2: '64*(x - 0.5)^2' }, scale: 8 },
  ],
  [
    2,
    'frac_laplacian(u, 1.3)',
    'exp(-r2)',
    ofGaussian(1.3, 2, 'r2'),
    { ...zero, parameters: { r2: '64*((x - 0.5)^2 + (y - 0.5)^2)' }, scale: 8 ** 1.3 },
  ],
  [
    2,
    'spectral_laplacian(u, 1.2)',
    'sin(pi*x)*cos(2*pi*y) + 1',
    '-(5*pi^2)^0.6*(shape - 1)',
    { boundary: { left: 't', right: 't', bottom: 'periodic', top: 'periodic' } },
  ],
  [
    2,
    'spectral_x(u, 1.5) + spectral_y(u, 0.5)',
    'sin(pi*x/2)*cos(pi*y)',
    '-((pi/2)^1.5 + pi^0.5)*shape',
    { boundary: { left: 0, right: { derivative: 0 }, bottom: { derivative: 0 }, top: { derivative: 0 } } },
  ],
];

test.each(CASES)(
  'order %i in space: %s (case %#)',
  async (order, operator, shape, value, { grids = [48, 96], scale = 1, ...rest }) => {
    const errorAt = async (intervals) => {
      const { error } = await solveWith('cpu', {
        equation: `caputo(u, 0.5) = ${operator} + t^0.5/gamma(1.5)*shape - ${scale}*t*(${value})`,
        domain: { x: [0, 1], y: [0, 1] },
        grid: [intervals, order === 1 ? 4 : intervals],
        initial: 0,
        time: { end: 1, steps: 2 },
        exact: 't*shape',
        ...rest,
        parameters: { shape, ...rest.parameters },
        method: { time: 'l1', ...rest.method },
      });
      return error.max;
    };
    expect(Math.abs(Math.log2((await errorAt(grids[0])) / (await errorAt(grids[1]))) - order)).toBeLessThan(
      0.1,
    );
  },
);
