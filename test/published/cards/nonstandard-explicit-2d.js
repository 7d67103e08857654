// Sweilam and Almajbri, "Large Stability Regions Method for the Two-dimensional Fractional Diffusion Equation".
import { pick, setting } from '../stating.js';

const first = (constant) => ({
  solution: 'exp(-t)*x^3*y^(beta + 2)',
  d: `${constant}*x^(alpha + 1)*y/6`,
  e: '2*x*y^(beta + 1)/gamma(beta + 3)',
  loss: '1 + 2*x*y',
});

const EXAMPLES = {
  'ex1-corrected': first('gamma(4 - alpha)'),
  'ex1-printed': first('gamma(2.2)'),
  ex2: {
    solution: 'exp(-t)*x^(alpha + 1)*y^(beta + 1)',
    d: 'x^3*y^(3 - beta)/gamma(alpha + 2)',
    e: 'x^(3 - alpha)*y^3/gamma(beta + 2)',
    loss: '1 + 2*x^(3 - alpha)*y^(3 - beta)',
  },
};

export const problem = (given) => ({
  ...setting(given, pick(EXAMPLES, given.example)),
  equation: 'dt(u) = d*left_x(u, alpha) + e*left_y(u, beta) - loss*solution',
  initial: 'solution',
  boundary: 'solution',
  method: { time: 'euler', step: 'explicit', space: 'grunwald', denominators: given.scheme },
});

export function exact({ example, params: { alpha, beta } }) {
  const [p, q] = example === 'ex2' ? [alpha + 1, beta + 1] : [3, beta + 2];
  return (x, y, t) => Math.exp(-t) * x ** p * y ** q;
}
