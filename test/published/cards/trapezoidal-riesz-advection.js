// Arshad, Baleanu, Huang, Al Qurashi, Tang and Zhao, "Finite Difference Method for Time-Space Fractional
// Advection-Diffusion Equations with Riesz Derivative".
import { bump, pick, rieszOfBump, setting } from '../stating.js';

const TERMS = 'K1*riesz_x(u, beta1) + K2*riesz_x(u, beta2)';

/** The fractional integral of the source, in closed form. */
const integral = (t) =>
  `((${t} + ${t}^2)*X + (start*${t}^alpha/gamma(1 + alpha) + ${t}^(1 + alpha)/gamma(2 + alpha) + 2*${t}^(2 + alpha)/gamma(3 + alpha))*Q)`;

const EQUATIONS = {
  // The integral is exact, so the source is its mean slope over each step.
  trapezoid: `dt(u) = rl(${TERMS}, 1 - alpha) + (${integral('after')} - ${integral('before')})/dt`,
  'trapezoid-sampled-source': `caputo(u, alpha) = ${TERMS} + (t^(1 - alpha)/gamma(2 - alpha) + 2*t^(2 - alpha)/gamma(3 - alpha))*X + (start + t + t^2)*Q`,
};

const startOf = ({ example }) => pick({ example1: 0, 'example1-nonzero-start': 1 }, example);

export function problem(given) {
  const { beta1, beta2 } = given.params;
  return {
    ...setting(given, {
      start: startOf(given),
      X: '(x*(1 - x))^2',
      Q: `-K1*${rieszOfBump('x', beta1)} - K2*${rieszOfBump('x', beta2)}`,
      before: 'dt*floor(t/dt)',
      after: 'before + dt',
    }),
    equation: pick(EQUATIONS, given.scheme),
    initial: 'start*X',
    method: { time: 'trapezoid', space: 'weighted-grunwald' },
  };
}

export const exact = (given) => (x, _, t) => (startOf(given) + t + t * t) * bump(x);
