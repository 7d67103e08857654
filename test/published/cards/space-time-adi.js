// Nasrollahzadeh and Hosseini, "An Implicit Difference-ADI Method for the Two-dimensional Space-time Fractional
// Diffusion Equation".
import { pick, setting } from '../stating.js';

// Each solution is (start + rise)·S.
const SQUARED = { start: 1, rise: 't^2', rate: '2*t^(2 - alpha)/gamma(3 - alpha)' };
const EXAMPLES = {
  ex1: { ...SQUARED, S: 'x^3*y^3', d: 'gamma(4 - beta)*x^beta/6', e: 'gamma(4 - gamma)*y^gamma/6', gain: 2 },
  ex2: {
    ...SQUARED,
    S: 'sin(pi*x)*sin(pi*y)',
    c: 't^(2 - alpha)/gamma(1 - alpha)',
    d: '2*c/pi^2',
    e: 'c/(12*pi^2)',
    gain: '-25/12*c',
  },
  ex3: {
    start: 0,
    rise: 'exp(t) - 1',
    rate: 't^(1 - alpha)*mittag_leffler(t, 1, 2 - alpha)',
    S: 'x^3*y^(gamma + 2)',
    d: 'gamma(4 - beta)*x^(beta + 1)*y/6',
    e: '2*x*y^(gamma + 1)/gamma(gamma + 3)',
    gain: '2*x*y',
  },
};

const SCHEMES = {
  adi: { time: 'grunwald', step: 'factored' },
  'unsplit-grunwald': { time: 'grunwald' },
  'unsplit-l1': { time: 'l1' },
};

/** The paper's own two schemes solve for u less its initial value. */
const startOf = ({ example, scheme }) => (scheme === 'unsplit-l1' ? EXAMPLES[example].start : 0);

export function problem(given) {
  if (given.params.boundaryLag) throw new Error('boundary data of the old level is a fault of the paper');
  return {
    ...setting(given, { ...pick(EXAMPLES, given.example), start: startOf(given) }),
    equation: 'caputo(u, alpha) = d*left_x(u, beta) + e*left_y(u, gamma) + (rate - gain*(start + rise))*S',
    initial: 'start*S',
    boundary: '(start + rise)*S',
    method: { space: 'grunwald', ...pick(SCHEMES, given.scheme) },
  };
}

export function exact(given) {
  const { example, params } = given;
  if (example === 'ex3') return (x, y, t) => Math.expm1(t) * x ** 3 * y ** (params.gamma + 2);
  const shape = example === 'ex1' ? (z) => z ** 3 : (z) => Math.sin(Math.PI * z);
  return (x, y, t) => (startOf(given) + t * t) * shape(x) * shape(y);
}
