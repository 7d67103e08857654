import { expect, test } from 'vitest';
import { BACKENDS, solveWith } from './backends.js';
import { naiveSolve } from './naive-solver.js';
import { maxDifference } from './numbers.js';

const { cos, exp, sin } = Math;

/** Each condition as the product reads it, and as the naive solver does. */
const SIDES = {
  zero: [0, { value: () => 0 }],
  value: ['cos(x + 2*Y + 3*t)', { value: (x, y, t) => cos(x + 2 * y + 3 * t) }],
  insulated: [{ derivative: 0 }, { derivative: () => 0 }],
  neumann: [{ derivative: 'sin(x + Y + 4*t)' }, { derivative: (x, y, t) => sin(x + y + 4 * t) }],
  robin: [
    { derivative: '(2 + x + Y + t)*(cos(t) - u)' },
    { derivative: (x, y, t, u) => (2 + x + y + t) * (cos(t) - u) },
  ],
  radiating: [{ derivative: '1 - u^4' }, { derivative: (x, y, t, u) => 1 - u ** 4 }],
  periodic: ['periodic'],
};

const plain = { right: 'laplacian(u)', alongX: ({ X }) => X.second(), alongY: ({ Y }) => Y.second() };
const drifting = {
  right: '(1 + x*Y)*dxx(u) + 2*cos(x + t)*dx(u) + [dy((1 + x + y^2)*dy(u) - (1 + x)*y*u)]',
  alongX: ({ X, x, y, t }) => (1 + x * y) * X.second() + 2 * cos(x + t) * X.first(),
  alongY: ({ Y, x }) => Y.divergence((y, _, u, slope) => (1 + x + y * y) * slope - (1 + x) * y * u),
};
const layered = {
  right: 'dx((1 + 9*(x > 0.7) + t)*dx(u) + 3*u) + [0.5*dyy(u) - dy(u)]',
  alongX: ({ X, t }) => X.divergence((x, _, u, slope) => (1 + 9 * (x > 0.7) + t) * slope + 3 * u),
  alongY: ({ Y }) => 0.5 * Y.second() - Y.first(),
};
const symmetric = {
  right: '(1 + Y)*dx((1 + x + x*Y)*dx(u)) + [(1 + x*t)*dy((3 - x*y)*dy(u))]',
  alongX: ({ X, y }) => (1 + y) * X.divergence((x, _, u, slope) => (1 + x + x * y) * slope),
  alongY: ({ Y, x, t }) => (1 + x * t) * Y.divergence((y, _, u, slope) => (3 - x * y) * slope),
};
const porous = {
  right: 'dx((0.1 + u^2)*dx(u)) - u*dx(u) + [dy((0.1 + u^2)*dy(u))]',
  alongX: ({ X, e }) => X.divergence((x, [u], _, slope) => (0.1 + u * u) * slope) - e[0] * X.first(),
  alongY: ({ Y }) => Y.divergence((y, [u], _, slope) => (0.1 + u * u) * slope),
};
const burgers = {
  right: '0.3*dxx(u) - dx(u^2/2)',
  alongX: ({ X }) => 0.3 * X.second() - X.divergence((x, [estimate], u) => estimate * u - estimate ** 2 / 2),
};
const twoSided = {
  right: '(1 + x)*left_x(u, 1.6) + 0.3*right_x(u, 1.6) + [left_y(u, 1.2) - (1 + x*t)*right_y(u, 0.4)]',
  alongX: ({ X, x }) => (1 + x) * X.left(1.6) + 0.3 * X.right(1.6),
  alongY: ({ Y, x, t }) => Y.left(1.2) - (1 + x * t) * Y.right(0.4),
};
const riesz = {
  right: 'riesz_x(u, 1.5) + 2*riesz_x(u, 0.4) + [(1 + x*y)*riesz_y(u, 1.8)]',
  alongX: ({ X }) => X.riesz(1.5) + 2 * X.riesz(0.4),
  alongY: ({ Y, x, y }) => (1 + x * y) * Y.riesz(1.8),
};
const rieszOfOrderOne = {
  right: 'riesz_x(u, 1) + [dyy(u)]',
  alongX: ({ X }) => X.riesz(1),
  alongY: plain.alongY,
};
const fluxes = {
  right: 'dx((1 + x)*left_x(u, 0.7) - (2 - x)*right_x(u, 0.6)) + [dy(left_y(u, 0.8) - 2*right_y(u, 0.5))]',
  alongX: ({ X }) => X.leftFlux((x) => 1 + x, 0.7) - X.rightFlux((x) => 2 - x, 0.6),
  alongY: ({ Y }) => Y.leftFlux(() => 1, 0.8) - Y.rightFlux(() => 2, 0.5),
};
const spectralByAxis = {
  right: 'spectral_x(u, 1.4) + [2*spectral_y(u, 0.7)]',
  alongX: ({ spectral }) => spectral(1.4, [0]),
  alongY: ({ spectral }) => 2 * spectral(0.7, [1]),
};
const spectral = {
  right: 'spectral_laplacian(u, 1.3)',
  rest: (node) => node.spectral(1.3, node.Y ? [0, 1] : [0]),
};
const integral = {
  right: '(1 + x)*frac_laplacian(u, 1.3)',
  rest: (node) => (1 + node.x) * (node.Y ? node.integral(1.3) : node.X.riesz(1.3)),
};
const everything = {
  right: 'frac_laplacian(u, 0.6) + x*spectral_x(u, 1.1) + left_x(u, 1.7) + dx(u) + [u^2*dyy(u)]',
  rest: ({ X, Y, x, e, integral, spectral }) =>
    (Y ? integral(0.6) + e[0] ** 2 * Y.second() : X.riesz(0.6)) +
    x * spectral(1.1, [0]) +
    X.left(1.7) +
    X.first(),
};

/** A name, the terms, the conditions at the left, right, bottom and top, and changes to the method. */
const CASES = [
  ['diffusion', plain, 'neumann value insulated insulated'],
  ['diffusion', plain, 'periodic periodic value neumann'],
  ['diffusion', plain, 'robin neumann periodic periodic', { time: 'l2-1sigma' }],
  ['diffusion', plain, 'radiating value robin radiating', { reaction: 'implicit' }],
  ['drift', drifting, 'value robin neumann value'],
  ['drift', drifting, 'periodic periodic robin robin', { time: 'l1', reaction: 'lagged' }],
  ['drift', drifting, 'value value value value', { step: 'adi', time: 'l2-1sigma' }],
  ['drift', drifting, 'robin value periodic periodic', { step: 'adi' }],
  ['layers', layered, 'robin insulated neumann value'],
  ['layers', layered, 'periodic periodic value robin', { step: 'adi' }],
  ['layers', layered, 'neumann value robin value', { step: 'explicit' }],
  ['symmetric fluxes', symmetric, 'value value periodic periodic', { step: 'adi' }],
  ['symmetric fluxes', symmetric, 'periodic periodic value value', { step: 'adi' }],
  ['a porous medium', porous, 'value neumann periodic periodic'],
  ['a porous medium', porous, 'periodic periodic value value', { reaction: 'implicit' }],
  ['Burgers', burgers, 'value insulated zero zero'],
  ['one-sided terms', twoSided, 'zero value zero value'],
  ['one-sided terms', twoSided, 'zero value zero value', { step: 'adi', space: 'grunwald' }],
  ['Riesz terms', riesz, 'value value zero value'],
  ['Riesz terms', riesz, 'value zero zero value', { space: 'weighted-grunwald', step: 'explicit' }],
  ['Riesz terms', riesz, 'zero zero zero zero', { step: 'adi', time: 'l2-1sigma' }],
  ['a Riesz term of order 1', rieszOfOrderOne, 'zero zero robin neumann'],
  ['fractional fluxes', fluxes, 'zero value value zero'],
  ['fractional fluxes', fluxes, 'zero zero zero zero', { space: 'grunwald' }],
  ['spectral powers by axis', spectralByAxis, 'insulated insulated periodic periodic'],
  ['spectral powers by axis', spectralByAxis, 'value insulated insulated zero', { step: 'adi' }],
  ['the spectral Laplacian', spectral, 'value value value value'],
  ['the spectral Laplacian', spectral, 'periodic periodic insulated insulated', { reaction: 'implicit' }],
  ['the integral Laplacian', integral, 'zero zero zero zero'],
  ['a sum of all kinds', everything, 'zero zero zero zero'],
];

/** The problem as the product reads it and as the naive solver does. Y is y, and [terms] are dropped in 1D. */
function bothForms(size, unknowns, changes) {
  const isPlane = size[1] > 0;
  const inDimension = (given) =>
    JSON.parse(
      JSON.stringify(given)
        .replace(/\[([^\]"]*)\]/g, isPlane ? '($1)' : '0')
        .replaceAll('Y', isPlane ? 'y' : '0'),
    );
  const method = { time: 'l1-2', step: 'implicit', reaction: 'extrapolated', ...changes };
  const times = [0, 0.02, 0.05, 0.1, 0.2].map((time) => (method.step === 'explicit' ? time / 10_000 : time));
  const sidesOf = ({ sides }) => sides.split(' ').slice(0, isPlane ? 4 : 2);
  const byName = (value) => Object.fromEntries(unknowns.map((unknown) => [unknown.name, value(unknown)]));
  return [
    {
      equation: unknowns.map(({ name, order, right }) => inDimension(`caputo(${name}, ${order}) = ${right}`)),
      domain: { x: [0, 1.5], ...(isPlane && { y: [0, 1] }) },
      grid: isPlane ? size : size[0],
      initial: inDimension('exp(-Y)*(0.3 + 0.6*(x > 0.7))'),
      boundary: inDimension(
        byName((unknown) =>
          Object.fromEntries(
            sidesOf(unknown).map((side, k) => [['left', 'right', 'bottom', 'top'][k], SIDES[side][0]]),
          ),
        ),
      ),
      time: { mesh: times },
      method,
    },
    {
      ...{ size, width: 1.5, height: 1, times, method },
      unknowns: unknowns.map((unknown) => {
        const [left, right, bottom, top] = sidesOf(unknown).map((side) => SIDES[side][1]);
        const sides = [
          [left, right],
          [bottom, top],
        ].map((pair) => (pair[0] ? pair : 'periodic'));
        return {
          ...unknown,
          orders: [[unknown.order, 1]],
          sides,
          initial: (x, y) => exp(-y) * (0.3 + 0.6 * (x > 0.7)),
        };
      }),
    },
  ];
}

async function expectAgreement(size, unknowns, method) {
  const [problem, naive] = bothForms(size, unknowns, method);
  const expected = naiveSolve(naive).flat();
  for (const backend of BACKENDS) {
    const { fields } = await solveWith(backend, problem);
    const actual = Object.values(fields).flatMap((field) => [...field]);
    expect(maxDifference(actual, expected), backend).toBeLessThan(backend === 'cpu' ? 1e-9 : 5e-6);
  }
}

/** Declares a test for each case on a grid of the given size. */
export function testAgainstDenseSolves(size) {
  test.each(CASES.map(([name, terms, sides, method = {}]) => [name, sides, method, terms]))(
    'for %s with the sides %s and %j',
    async (_, sides, method, terms) => {
      const rest = (node) => (terms.rest?.(node) ?? 0) + node.e[0] * (1 - node.e[0]) + node.x * node.t;
      await expectAgreement(
        size,
        [{ ...terms, name: 'u', order: 0.7, sides, right: `${terms.right} + u*(1 - u) + x*t`, rest }],
        method,
      );
    },
  );

  test.each([{}, { time: 'l2-1sigma', step: 'adi' }, { reaction: 'implicit' }])(
    'for four coupled unknowns with %j',
    async (method) => {
      const unknowns = [
        {
          ...plain,
          name: 'u',
          order: 0.7,
          sides: 'value robin neumann value',
          right: 'laplacian(u) - u*v^2 + w*z',
          rest: ({ e: [u, v, w, z] }) => w * z - u * v * v,
        },
        {
          name: 'v',
          order: 1,
          sides: 'zero zero insulated value',
          right: 'riesz_x(v, 1.5) + u*v^2 - w',
          alongX: ({ X }) => X.riesz(1.5),
          rest: ({ e: [u, v, w] }) => u * v * v - w,
        },
        {
          name: 'w',
          order: 0.4,
          sides: 'insulated insulated zero zero',
          right: 'dx((1 + u^2)*dx(w)) + v - z',
          alongX: ({ X }) => X.divergence((x, [u], _, slope) => (1 + u * u) * slope),
          rest: ({ e }) => e[1] - e[3],
        },
        {
          ...plain,
          name: 'z',
          order: 0.9,
          sides: 'value value value value',
          right: 'laplacian(z) + sin(u + v + w + z)',
          rest: ({ e: [u, v, w, z] }) => sin(u + v + w + z),
        },
      ];
      await expectAgreement(size, unknowns, method);
    },
  );
}
