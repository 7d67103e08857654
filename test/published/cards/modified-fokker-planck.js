// Zhang, "Numerical Treatment of the Modified Time Fractional Fokker-Planck Equation".
import { setting } from '../stating.js';

export const problem = (given) => ({
  ...setting(given),
  equation:
    'dt(u) = rl(kappa*dxx(u) - nu*dx(u), 1 - alpha) + 2*t*sin(x)*sin(2 - x) + ' +
    '2*t^(1 + alpha)/gamma(2 + alpha)*(2*kappa*cos(2*(x - 1)) + nu*sin(2*(1 - x)))',
  domain: { x: [0, 2] },
  method: { time: 'euler', rl: 'grunwald', stencil: 'fitted', step: given.scheme },
});

export const exact = () => (x, _, t) => t * t * Math.sin(x) * Math.sin(2 - x);
