// Yuste and Acedo, "An explicit finite difference method and a new von Neumann-type stability analysis for fractional
// diffusion equations".
import { ignoringStability } from '../lab.js';
import { propagator, relaxation } from '../propagator.js';
import { pick, setting } from '../stating.js';

const spacingOf = ({ example, params, nx }) => (example === 'absorbing' ? 1 / nx : (params.dx ?? 1));

export function problem(given) {
  const half = (given.nx * spacingOf(given)) / 2;
  const examples = {
    propagator: { domain: { x: [-half, half] }, initial: 'delta(x)' },
    absorbing: { initial: 'x*(1 - x)' },
  };
  return {
    ...setting(given),
    ...pick(examples, given.example),
    equation: 'dt(u) = K*rl(dxx(u), 1 - gamma)',
    method: {
      time: 'euler',
      step: 'explicit',
      rl: pick({ 'ftcs-bdf1': 'grunwald', 'ftcs-bdf2': 'lubich' }, given.scheme),
    },
  };
}

export function exact({ example, params: { gamma, K } }) {
  if (example === 'propagator') return (x, _, t) => propagator(gamma, K, x, t);
  const modes = Array.from({ length: 1000 }, (_, k) => (2 * k + 1) * Math.PI);
  return (x, _, t) =>
    modes.reduce(
      (total, k) => total + (8 / k ** 3) * Math.sin(k * x) * relaxation(gamma, K * k * k * t ** gamma),
      0,
    );
}

export const norms = {
  /** The least S = K·τ^γ/h² at which the ratio of successive levels leaves [0, 10] near the end. */
  async onset(_, given, lab) {
    const { nx, nt, scheme, params } = given;
    const limit = scheme === 'ftcs-bdf1' ? 2 ** (params.gamma - 2) : 4 ** (params.gamma - 1.5);
    for (let S = 0.98 * limit; S < 4 * limit; S += 0.001) {
      const tEnd = nt * ((S * spacingOf(given) ** 2) / params.K) ** (1 / params.gamma);
      const levels = await lab.levels(ignoringStability(problem({ ...given, tEnd })), {
        first: Math.max(0, nt - 11),
      });
      const swings = ({ u }, m) => u.some((value, j) => Math.abs(levels[m].u[j] / value - 5) > 5);
      if (levels.slice(1).some(swings)) return S * Math.sin(((nx - 1) * Math.PI) / (2 * nx)) ** 2;
    }
    return NaN;
  },
};
