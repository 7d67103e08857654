// Zhao, Li and Zhao, "Efficient Difference Schemes for the Caputo-Tempered Fractional Diffusion Equations Based on
// Polynomial Interpolation".
import { COMMON_NORMS } from '../norms.js';
import { pick, setting } from '../stating.js';

const FORMULAS = { L1: 'l1', 'L1-2': 'l1-2', 'L2-1sigma': 'l2-1sigma' };
const LEFT = 'tempered(u, alpha, lambda)';

const EXAMPLES = {
  example2: {
    equation: `${LEFT} = dxx(u) + exp(x)*fade*t^4*(gamma(5 + alpha)/24 - t^alpha)`,
    boundary: 'exp(x)*fade*t^(4 + alpha)',
    shape: (alpha) => (x, _, t) => Math.exp(x) * t ** (4 + alpha),
  },
  example3: {
    equation:
      `${LEFT} + u*dx(u) = kappa*dxx(u) + fade*gamma(4 + alpha)/6*t^3*x^3*(1 - x) + ` +
      'a^2*x^5*(1 - x)*(3 - 4*x) - kappa*a*(6*x - 12*x^2)',
    shape: (alpha) => (x, _, t) => t ** (3 + alpha) * x ** 3 * (1 - x),
  },
  example4: {
    equation: `${LEFT} = laplacian(u) + fade*(2*t^(2 - alpha)/gamma(3 - alpha) + 2*t^2)*sin(x)*sin(y)`,
    domain: { x: [0, 'pi'], y: [0, 'pi'] },
    shape: () => (x, y, t) => t * t * Math.sin(x) * Math.sin(y),
  },
  // Two nodes that do not interact. The right one has 1 more on its right side.
  formula: {
    equation: `${LEFT} = fade*gamma(power + 1)/gamma(power + 1 - alpha)*t^(power - alpha) + (x > 0.5)`,
    grid: 3,
    initial: 'fade*t^power',
  },
};

export function problem(given) {
  const stated = Object.entries(pick(EXAMPLES, given.example)).filter(([key]) => key !== 'shape');
  const time = pick(FORMULAS, given.scheme.replace('-ADI', ''));
  return {
    ...setting(given, { fade: 'exp(-lambda*t)', a: 'fade*t^(3 + alpha)' }),
    ...Object.fromEntries(stated),
    method: { time, step: given.ny ? 'adi' : 'implicit', stencil: 'skew', reaction: 'lagged' },
  };
}

export function exact({ example, params: { alpha, lambda } }) {
  const shape = EXAMPLES[example].shape(alpha);
  return (x, y, t) => Math.exp(-lambda * t) * shape(x, y, t);
}

/** From exact levels, one step misses the next by μ times the formula's error, and the two nodes differ by μ. */
async function formulaError(given, lab) {
  const { lambda, power } = given.params;
  const whole = problem(given);
  let worst = 0;
  for (let step = 0; step < given.nt; step++) {
    const { u, t } = await lab.lastLevel({ ...whole, time: { ...whole.time, given: step } }, step + 1);
    worst = Math.max(worst, Math.abs(u[1] - Math.exp(-lambda * t) * t ** power) / (u[2] - u[1]));
  }
  return worst;
}

export const norms = {
  'max-all-times': (card, given, lab) =>
    given.example === 'formula' ? formulaError(given, lab) : COMMON_NORMS['max-all-times'](card, given, lab),
};
