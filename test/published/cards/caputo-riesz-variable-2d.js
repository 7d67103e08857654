// Chen, Deng and Wu, "Superlinearly convergent algorithms for the two-dimensional space-time Caputo-Riesz fractional
// diffusion equation".
import { bump, pick, rieszOfBump, setting } from '../stating.js';

const SCHEMES = {
  implicit: ['implicit', 't'],
  explicit: ['explicit', 't'],
  'explicit-new-time': ['explicit', 't + dt'],
};

export function problem(given) {
  const [step, s] = pick(SCHEMES, given.scheme);
  const { alpha, beta } = given.params;
  /** A Riesz term, and the source that cancels it. */
  const balanced = (factor, axis, order, across) =>
    `${factor}*(s^(1 - gamma)*riesz_${axis}(u, ${order}) - s^3*${rieszOfBump(axis, order)}*${across})`;
  const terms = given.ny
    ? `${balanced('x^alpha*y^beta', 'x', alpha, 'Py')} + ${balanced('x^beta*y^alpha', 'y', beta, 'Px')}`
    : balanced('x^alpha', 'x', alpha, 1);
  return {
    ...setting(given, { s, Px: '(x*(1 - x))^2', Py: given.ny ? '(y*(1 - y))^2' : 1 }),
    equation: `caputo(u, gamma) = ${terms} + gamma(3 + gamma)/2*s^2*Px*Py`,
    method: { time: 'l1', space: 'spline', step },
  };
}

export const exact =
  ({ params, ny }) =>
  (x, y, t) =>
    t ** (2 + params.gamma) * bump(x) * (ny ? bump(y) : 1);
