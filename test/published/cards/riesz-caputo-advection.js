// Shen, Liu and Anh, "Numerical approximations and solution techniques for the space-time Riesz-Caputo fractional
// advection-diffusion equation".
import gamma from '@stdlib/math-base-special-gamma';
import { atTheEnd, coarsened, COMMON_NORMS, errors, largest } from '../norms.js';
import { bump, pick, rieszOfBump, setting } from '../stating.js';

const TERMS = 'B1*riesz_x(u, beta1) + B2*riesz_x(u, beta2)';

export function problem(given) {
  const { nt, tEnd, params } = given;
  const { beta1, beta2, memory, T0 } = params;
  const steps = memory === 'restart' ? Math.min(nt, Math.round((T0 * nt) / tEnd)) : nt;
  const growth =
    'gamma(alpha + beta1 + 1)/gamma(beta1 + 1)*t^beta1 + gamma(beta2 + 1)/gamma(beta2 + 1 - alpha)*t^(beta2 - alpha)';
  const riesz = `B1*${rieszOfBump('x', beta1)} + B2*${rieszOfBump('x', beta2)}`;
  return {
    ...setting(given),
    equation: `caputo(u, alpha) = ${TERMS} + (${growth})*(x*(1 - x))^2 - (t^(alpha + beta1) + t^beta2)*(${riesz})`,
    time: { start: (tEnd * (nt - steps)) / nt, end: tEnd, steps, mesh: 'uniform' },
    method: {
      time: 'l1',
      space: 'grunwald',
      step: given.scheme === 'explicit' ? 'explicit' : 'implicit',
      history: memory === 'window' ? { window: T0 } : 'compressed',
    },
  };
}

export const exact =
  ({ params: { alpha, beta1, beta2 } }) =>
  (x, _, t) =>
    (t ** (alpha + beta1) + t ** beta2) * bump(x);

const FORMULAS = {
  /** The τ^α up to which the explicit step gives a node's own last value no negative weight. */
  async 'explicit-bound'(given, lab) {
    const node = given.nx >> 1;
    const pulse = {
      ...setting(given),
      initial: `delta(x - ${node / given.nx})/${given.nx}`,
      method: { space: 'grunwald' },
    };
    const diagonal = (await lab.apply(TERMS, pulse))[node];
    return (2 - 2 ** (1 - given.params.alpha)) / (gamma(2 - given.params.alpha) * -diagonal);
  },
  /** The window that drops at most eps of the derivative. It is a closed form, and needs no run. */
  'memory-length': ({ tEnd, params: { alpha, eps, M } }) =>
    Math.max(0, tEnd ** (1 - alpha) - (eps * gamma(2 - alpha)) / M) ** (1 / (1 - alpha)),
};

export const norms = {
  value: (_, given, lab) => pick(FORMULAS, given.scheme)(given, lab),
  point: atTheEnd((gaps, _, { nx, params }) => Math.abs(gaps[Math.round(params.x * nx)])),
  async max(card, given, lab) {
    if (given.scheme !== 'implicit-richardson') return COMMON_NORMS.max(card, given, lab);
    const coarse = await lab.lastLevel(problem(given));
    const fine = coarsened(
      await lab.lastLevel(problem({ ...given, nx: 2 * given.nx, nt: given.params.ntFine })),
    );
    return largest(
      errors({ ...coarse, u: fine.map((value, node) => 2 * value - coarse.u[node]) }, exact(given)),
    );
  },
};
