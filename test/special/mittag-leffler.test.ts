import erfc from '@stdlib/math-base-special-erfc';
import { expect, test } from 'vitest';
import { mittagLeffler } from '../../host/index.js';
import { range } from '../support/numbers.js';

// z, a, b and the value, from the power series or the asymptotic series in mpmath at 40 digits or more.
const REFERENCE = [
  [-28, 0.5, 1, 0.020136801964214277],
  [-1, 0.125, 1, 0.48195208153504837],
  [-1000000.0, 0.3, 1, 7.703827330424719e-7],
  [-100, 0.9, 1, 0.001068972418287089],
  [-28, 0.75, 0.75, 0.000284054477275705],
  [-10, 0.99, 1, 0.0013478638060832084],
  [-4.5, 0.3, 3.5, 0.07067317721753956],
  [-3.9, 0.75, 0.01, -0.08399507726925749],
  [-1, 0.02, 1, 0.4971138797066253],
  [-1.5, 1, 2, 0.5179132265677134],
  [-10, 1, 0.3, -0.02944771883904471],
  [-10, 0.5, 40, 1.89121222925256e-47],
  [-0.001, 0.9, 10, 2.7553834934930325e-6],
  [1e-8, 0.125, 2, 1.000000009438766],
  [0.2, 0.75, 1, 1.251128586355543],
  [0.9, 0.125, 1, 8.58512206196937],
  [1.05, 0.02, 1, 4777462.399280444],
  [3, 0.3, 1, 2.7203610806251024e17],
  [8, 0.9, 3.5, 82.04006302174005],
  [20, 0.75, 150, 4.911086574936496e-261],
];

test.each(REFERENCE)('at z = %d with a = %d and b = %d it is right to 1e-12', (z, a, b, expected) => {
  expect(Math.abs(mittagLeffler(z, a, b) / expected - 1)).toBeLessThan(1e-12);
});

test('it has the closed forms of orders 1/2 and 1', () => {
  for (const z of range(400).map((k) => (k - 250.5) / 25)) {
    expect(mittagLeffler(z, 0.5) / (Math.exp(z * z) * erfc(-z))).toBeCloseTo(1, 12);
    expect(mittagLeffler(z, 1, 2) / (Math.expm1(z) / z)).toBeCloseTo(1, 12);
  }
});

test('it has the right limits', () => {
  expect(mittagLeffler(-1 + 1e-12, 0.125)).toBeCloseTo(0.48195208153504837, 11);
  expect(mittagLeffler(-0.5, 1e-14)).toBeCloseTo(1 / 1.5, 12);
  expect(mittagLeffler(-1e300, 0.5) * 1e300 * Math.sqrt(Math.PI)).toBeCloseTo(1, 12);
  expect([0, -Infinity, 1e3, Infinity, NaN].map((z) => mittagLeffler(z, 0.5))).toEqual([
    1,
    0,
    Infinity,
    Infinity,
    NaN,
  ]);
});

test.each([
  [0, 1],
  [1.5, 1],
  [NaN, 1],
  [0.5, 0],
])('it refuses a = %d with b = %d', (a, b) => {
  expect(() => mittagLeffler(1, a, b)).toThrow(RangeError);
});
