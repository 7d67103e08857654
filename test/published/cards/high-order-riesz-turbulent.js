// Ding and Li, "High-order algorithms for Riesz derivative and their applications (III)".
import { bump, pick, rieszOfBump, setting } from '../stating.js';

const STENCILS = { cn2: 'central', cn4: 'compact-4', cn6: 'compact-6' };

const EXAMPLES = {
  example2: (alpha) => ({
    equation:
      'dt(u) = -dx(u) + dxx(u) + riesz_x(u, alpha) + ' +
      `exp(t)*(z^4*(x^4 + 10*x^3 - 149*x^2 + 138*x - 30) - ${rieszOfBump('x', alpha, 6)})`,
    initial: 'z^6',
  }),
  example3: (alpha) => ({
    equation:
      'dt(u) = -2*dx(u) + dxx(u) + alpha^2*riesz_x(u, alpha) + ' +
      `z^6*(cos(t)*z^2 + sin(t)*(32*x^3 - 288*x^2 + 256*x - 56)) - alpha^2*sin(t)*${rieszOfBump('x', alpha, 8)}`,
  }),
};

export function problem(given) {
  const { scheme, example, params } = given;
  return {
    ...setting(given, { z: 'x*(1 - x)' }),
    ...pick(EXAMPLES, example)(params.alpha),
    method: { time: 'crank-nicolson', stencil: pick(STENCILS, scheme), space: `lubich-${scheme.at(-1)}` },
  };
}

export const exact = ({ example }) =>
  example === 'example2' ? (x, _, t) => Math.exp(t) * bump(x, 6) : (x, _, t) => Math.sin(t) * bump(x, 8);

export const norms = {
  async 'abs-at-midpoint'(_, { nx, params: { alpha, p } }, lab) {
    // The grid is centred on 1/2, so for an odd nx it overhangs [0, 1].
    const half = Math.ceil(nx / 2);
    const errors = await lab.apply(`riesz_x(u, ${alpha}) - ${rieszOfBump('x', alpha, p)}`, {
      domain: { x: [0.5 - half / nx, 0.5 + half / nx] },
      grid: 2 * half,
      initial: `max(x*(1 - x), 0)^${p}`,
      method: { space: `lubich-${p}` },
    });
    return Math.abs(errors[half]);
  },
};
