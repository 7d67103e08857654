// Yuste and Quintana-Murillo, "A finite difference method with non-uniform timesteps for fractional diffusion equations".
import { errors, largest } from '../norms.js';
import { propagator } from '../propagator.js';
import { pick, setting } from '../stating.js';

const wholeNumbersBelow = (end) => Array.from({ length: Math.ceil(end - 1e-9) }, (_, k) => k);

function timeOf({ nt, tEnd, params: { mesh, grading, dtMin, dtMax, scale, stop } }) {
  if (mesh !== 'adaptive') return { end: tEnd, steps: nt, mesh, grading };
  const end = stop === 'nt' ? (nt + 1) * dtMax : tEnd;
  return { end, mesh, shortest: dtMin, longest: dtMax, curvature: { scale, at: 0 } };
}

export function problem(given) {
  const time = timeOf(given);
  const examples = {
    'point-source': {
      equation: 'caputo(u, gamma) = K*dxx(u)',
      domain: { x: ['-L/2', 'L/2'] },
      jumps: [{ at: wholeNumbersBelow(time.end), add: 'delta(x)' }],
    },
    manufactured: {
      equation:
        'caputo(u, gamma) = K*dxx(u) + (2*t^(2 - gamma)/gamma(3 - gamma) + K*pi^2*(1 + t^2))*sin(pi*x)',
      initial: 'sin(pi*x)',
    },
  };
  const step = pick({ 'implicit-l1': 'implicit', 'explicit-l1': 'explicit' }, given.scheme);
  return {
    ...setting({ ...given, nt: null }),
    ...pick(examples, given.example),
    time,
    method: { time: 'l1', step },
  };
}

function exact({ example, params: { gamma, K } }) {
  if (example === 'manufactured') return (x, _, t) => (1 + t * t) * Math.sin(Math.PI * x);
  return (x, _, t) =>
    wholeNumbersBelow(t).reduce((total, release) => total + propagator(gamma, K, x, t - release), 0);
}

const ofLastLevel = (measure) => async (_, given, lab) =>
  measure(
    await lab.lastLevel(problem(given), given.params.stop === 'nt' ? given.nt : undefined),
    exact(given),
  );

export const norms = {
  max: ofLastLevel((level, solution) => largest(errors(level, solution))),
  origin: ofLastLevel((level, solution) => Math.abs(errors(level, solution)[level.x.length >> 1])),
  time: ofLastLevel(({ t }) => t),
  steps: ofLastLevel(({ stepsTaken }) => stepsTaken),
  'exact-at-boundary': ofLastLevel(({ x, t }, solution) => solution(x.at(-1), 0, t)),
};
