// Zhang and Ding, "Numerical Algorithm for the Time-Caputo and Space-Riesz Fractional Diffusion Equation".
import { bump, pick, rieszOfBump, setting } from '../stating.js';

const powers = ({ example, params }) =>
  pick({ example1: { m: 2, q: 2 + params.alpha }, example2: { m: 4, q: 4 } }, example);

export function problem(given) {
  const { m, q } = powers(given);
  const source = `gamma(q + 1)/gamma(q + 1 - alpha)*t^(q - alpha)*(x*(1 - x))^m - t^q*${rieszOfBump('x', given.params.beta, m)}`;
  return {
    ...setting(given, { m, q }),
    equation: `caputo(u, alpha) = riesz_x(u, beta) + ${source}`,
    method: { time: 'l1', space: 'generating-function' },
  };
}

export function exact(given) {
  const { m, q } = powers(given);
  return (x, _, t) => t ** q * bump(x, m);
}
