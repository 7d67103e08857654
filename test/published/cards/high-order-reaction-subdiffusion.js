// Li and Ding, "Higher order finite difference method for the reaction and anomalous-diffusion equation".
import { bump, pick, setting } from '../stating.js';

const EXAMPLES = {
  example1: {
    parameters: { K: 'pi^-8', C: 'alpha^2/4', z: 'x*(1 - x)', solution: 't^2*z^4' },
    source: (t) =>
      `2*${t}*z^2*(z^2*(1 + alpha^2*${t}^alpha/(4*gamma(2 + alpha))) - 4*${t}^alpha*(14*x^2 - 14*x + 3)/(pi^8*gamma(2 + alpha)))`,
    exact: (x, _, t) => t * t * bump(x, 4),
  },
  'boundary-check': {
    parameters: { K: 1, C: 0.5, solution: 't^2*exp(x)' },
    source: (t) => `exp(x)*(2*${t} - ${t}^(1 + alpha)/gamma(2 + alpha))`,
    exact: (x, _, t) => t * t * Math.exp(x),
  },
};

export function problem(given) {
  const { parameters, source } = pick(EXAMPLES, given.example);
  const common = setting(given, { ...parameters, before: 'dt*floor(t/dt)', after: 'before + dt' });
  return {
    ...common,
    equation: `dt(u) = rl(K*dxx(u) - C*u, 1 - alpha) + (${source('before')} + ${source('after')})/2`,
    initial: 'solution',
    boundary: 'solution',
    time: {
      ...common.time,
      given: pick({ 'cn-lubich2-compact': 0, 'cn-lubich2-compact-exact-start': 1 }, given.scheme),
    },
    method: { time: 'crank-nicolson', rl: 'lubich', stencil: 'compact-4', reaction: 'implicit' },
  };
}

export const exact = ({ example }) => EXAMPLES[example].exact;
