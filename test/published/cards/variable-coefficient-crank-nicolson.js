// Feng, Zhuang, Liu, Turner and Yang, "Second-Order Approximation for the Space Fractional Diffusion Equation with
// Variable Coefficient".
import { bump, leftOfBump, pick, setting } from '../stating.js';

const COEFFICIENTS = {
  linear: { K: '2 - x', slope: -1 },
  parabolic: { K: '(1 - x^2)/2', slope: '-x' },
  exponential: { K: '(1 + exp(-x))/2', slope: '-exp(-x)/2' },
  asymptotic: { K: '1 + 1/(1 + x)', slope: '-1/(1 + x)^2' },
};

// Each solution is e^(rate·t)·shape.
const EXAMPLES = {
  ex1: { rate: 1, shape: 'x^3', derivative: (order) => `6*x^${3 - order}/gamma(${4 - order})` },
  ex2: { rate: -1, shape: '(x*(1 - x))^2', derivative: (order) => leftOfBump('x', order) },
};

const SCHEMES = {
  // The source is the mean of its values at the two levels.
  'crank-nicolson': [{ time: 'crank-nicolson', space: 'spline' }, 'exp(rate*t)*cosh(dt/2)'],
  'first-order': [{ time: 'euler', space: 'grunwald' }, 'exp(rate*(t - dt))'],
};

export function problem(given) {
  const { alpha, K } = given.params;
  const { rate, shape, derivative } = pick(EXAMPLES, given.example);
  const [method, size] = pick(SCHEMES, given.scheme);
  return {
    ...setting(given, { ...pick(COEFFICIENTS, K), rate, shape }),
    equation: `dt(u) = dx(K*left_x(u, alpha)) + ${size}*(rate*shape - slope*${derivative(alpha)} - K*${derivative(1 + alpha)})`,
    initial: 'shape',
    boundary: 'exp(rate*t)*shape',
    method,
  };
}

export const exact = ({ example }) =>
  example === 'ex1' ? (x, _, t) => Math.exp(t) * x ** 3 : (x, _, t) => Math.exp(-t) * bump(x);
