// Sweilam, Khader and Adel, "Weighted Average Finite Difference Methods for Fractional Reaction-Subdiffusion Equation".
import { oldTime, pick, setting } from '../stating.js';

const EXAMPLES = {
  example1: { source: '(1 + alpha)*exp(x)*s^alpha', sides: 'exp(x)*t^(1 + alpha)' },
  example2: { source: '2*(s + (pi^2 + 1)*s^(1 + alpha)/gamma(2 + alpha))*sin(pi*x)', sides: 0 },
};

export function problem(given) {
  // The paper's λ is the share of the old level.
  const theta = 1 - given.params.lambda;
  return {
    ...setting(given, { ...pick(EXAMPLES, given.example), s: oldTime(theta) }),
    equation: 'dt(u) = rl(dxx(u) - u, 1 - alpha) + source',
    boundary: 'sides',
    method: { theta, rl: 'grunwald', reaction: 'lagged' },
  };
}

export const exact = ({ example, params }) =>
  example === 'example1'
    ? (x, _, t) => Math.exp(x) * t ** (1 + params.alpha)
    : (x, _, t) => t * t * Math.sin(Math.PI * x);
