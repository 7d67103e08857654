// Altan Koç and Gülsu, "A new numerical scheme for solving the two dimensional fractional diffusion equation", with
// half of the source in each stage.
import { atTheEnd } from '../norms.js';
import { oldTime, pick, setting } from '../stating.js';

const EXAMPLES = {
  problem1: {
    equation:
      'caputo(u, alpha) = 2*g/pi^2*dxx(u) + g/(12*pi^2)*dyy(u) + ' +
      '(2*s^(2 - alpha)/gamma(3 - alpha) + 25/12*g*(1 + s^2))*sin(pi*x)*sin(pi*y)',
    initial: 'sin(pi*x)*sin(pi*y)',
  },
  problem2: {
    equation: 'caputo(u, alpha) = laplacian(u) + (gamma(alpha + 3)*s^2/2 + 2*s^(alpha + 2))*sin(x)*sin(y)',
    domain: { x: [0, 'pi'], y: [0, 'pi'] },
  },
};

export const problem = (given) => ({
  ...setting(given, { s: `${oldTime()} + theta*dt`, g: 's^(2 - alpha)/gamma(1 - alpha)' }),
  ...pick(EXAMPLES, given.example),
  method: pick({ lod: { time: 'l1', step: 'lod' } }, given.scheme),
});

export const exact = ({ example, params }) =>
  example === 'problem1'
    ? (x, y, t) => (1 + t * t) * Math.sin(Math.PI * x) * Math.sin(Math.PI * y)
    : (x, y, t) => t ** (params.alpha + 2) * Math.sin(x) * Math.sin(y);

export const norms = {
  point: atTheEnd((errors, { x }, { params: { i, j } }) => Math.abs(errors[j * x.length + i])),
};
