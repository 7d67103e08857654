// Yu, Liu, Turner and Burrage, "Numerical investigation of three types of space and time fractional Bloch-Torrey
// equations in 2D".
import { atNodes, difference, squares } from '../norms.js';
import { bump, oldTime, pick, rieszOfBump, setting } from '../stating.js';

const MODELS = {
  'model1-riesz': (u) => `(riesz_x(${u}, beta) + riesz_y(${u}, beta))`,
  'model2-mtt-1d': (u) => `(spectral_x(${u}, beta) + spectral_y(${u}, beta))`,
  'model3-mtt-2d': (u) => `spectral_laplacian(${u}, beta)`,
};

export function problem(given) {
  const { example, scheme, params, nx } = given;
  const { beta, domain, deltaAt, gradient } = params;
  const side = (u) => `Kalpha*caputo(${u}, alpha) = Kbeta*${pick(MODELS, scheme)(u)}`;
  const common = {
    ...setting(given, {
      s: params.sourceLevel === 'old' ? oldTime() : 't',
      size: 's^(alpha + beta)',
      growth: 'Kalpha*gamma(alpha + beta + 1)/gamma(beta + 1)*s^beta',
      W: 'sin(pi*x)*sin(pi*y)',
    }),
    domain: { x: domain, y: domain },
    boundary: params.boundary === 'neumann' ? { derivative: 0 } : 0,
    method: { time: 'l1', reaction: 'lagged' },
  };
  if (deltaAt) {
    const reach = (domain[1] - domain[0]) / (2 * nx);
    const initial = `deltaHeight*(abs(x - ${deltaAt[0]}) < ${reach})*(abs(y - ${deltaAt[1]}) < ${reach})`;
    return { ...common, equation: `${side('u')} + 0.25*u*(1 - u)`, initial };
  }
  if (example === '6.1') {
    const [px, py] = ['(x*(1 - x))^2', '(y*(1 - y))^2'];
    const riesz = `(${rieszOfBump('x', beta)}*${py} + ${px}*${rieszOfBump('y', beta)})`;
    return { ...common, equation: `${side('u')} + growth*${px}*${py} - Kbeta*size*${riesz}` };
  }
  const rate = scheme === 'model3-mtt-2d' ? '(2*pi^2)^(beta/2)' : '2*pi^beta';
  const real = `${side('u')} + (growth + Kbeta*${rate}*size)*W`;
  if (gradient === undefined) return { ...common, equation: real };
  return { ...common, equation: [`${real} + gradient*x*v`, `${side('v')} + gradient*x*(size*W - u)`] };
}

export const norms = {
  peak: async (_, given, lab) => (await lab.lastLevel(problem(given))).u.reduce((a, b) => Math.max(a, b)),
  async 'rel-l2'(_, given, lab) {
    const level = await lab.lastLevel(problem(given));
    const shape = given.example === '6.1' ? bump : (z) => Math.sin(Math.PI * z);
    const exact = atNodes(
      level,
      (x, y) => level.t ** (given.params.alpha + given.params.beta) * shape(x) * shape(y),
    );
    const [real, imaginary = []] = level.fields;
    return Math.sqrt((squares(difference(real, exact)) + squares(imaginary)) / squares(exact));
  },
};
