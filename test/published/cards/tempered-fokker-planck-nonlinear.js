// Wang and Deng, "Fourier convergence analysis for Fokker-Planck equation of tempered fractional Langevin-Brownian
// motion and nonlinear time fractional diffusion equation".
import { coarsened, difference, l2, largest } from '../norms.js';
import { oldTime, pick, setting } from '../stating.js';

const REACTIONS = { none: () => '0', 'u^3': (u) => `(${u})^3`, 'u(1-u)': (u) => `${u}*(1 - ${u})` };

function inSpace({ ny }) {
  return ny
    ? { d: 2, S: 'sin(x)*sin(y)', DS: 'cos(x)*sin(y) + sin(x)*cos(y)', drift: '(dx(u) + dy(u))' }
    : { d: 1, S: 'sin(x)', DS: 'cos(x)', drift: 'dx(u)' };
}

function fokkerPlanck(given, R) {
  const { drift, ...shapes } = inSpace(given);
  const { kappa, reaction, sourceLevel } = given.params;
  if (kappa !== 0 && reaction !== 'none')
    throw new Error('one reaction cannot be part implicit and part lagged');
  const source = `(2*s^(2 - beta)/gamma(3 - beta) + 2*d*Abar*s^(2 + beta)/(beta*gamma(2 + beta)) + kappa*s^2)*S + A*s^2*DS - ${R('s^2*S')}`;
  const isNeumann = given.example === '5.2';
  return {
    ...setting(given, { ...shapes, s: sourceLevel === 'old' ? oldTime() : 't' }),
    equation: `caputo(u, beta) = Abar/beta*t*rl(laplacian(u), 1 - beta) - A*${drift} - kappa*u + ${R('u')} + ${isNeumann ? 0 : source}`,
    initial: isNeumann ? 'S' : 0,
    method: { time: 'l1', rl: 'grunwald', reaction: kappa === 0 ? 'lagged' : 'implicit' },
  };
}

function nonlinear(given, R) {
  const { drift, ...shapes } = inSpace(given);
  const { nt, tEnd, params } = given;
  const s = `${tEnd}*(floor(${nt}*(t/${tEnd})^(1/r) - 0.5)/${nt})^r`;
  const source = `(2*s^(2 - beta)/gamma(3 - beta) + gamma(1 + beta) + d*p*phi)*S - q*phi*DS - ${R('phi*S')}`;
  return {
    ...setting(given, { ...shapes, s, phi: 's^2 + s^beta' }),
    equation: `caputo(u, beta) = p*laplacian(u) + q*${drift} + ${R('u')} + ${params.firstSource === 'zero' ? '(s > 0)' : 1}*(${source})`,
    time: { end: tEnd, steps: nt, grading: params.r },
    method: { time: 'l1', reaction: 'lagged' },
  };
}

export function problem(given) {
  const state = pick({ 'l1-grunwald': fokkerPlanck, 'graded-l1': nonlinear }, given.scheme);
  const domain = given.ny ? { x: [0, 'pi'], y: [0, 'pi'] } : { x: [0, 'pi'] };
  return { ...state(given, pick(REACTIONS, given.params.reaction)), domain };
}

export const exact =
  ({ scheme, ny, params }) =>
  (x, y, t) =>
    (t * t + (scheme === 'graded-l1' ? t ** params.beta : 0)) * Math.sin(x) * (ny ? Math.sin(y) : 1);

/** The largest gap to a run with half the intervals and steps, at that one's nodes but with the fine spacing. */
const twoMeshes = (size) => async (_, given, lab) => {
  const fine = await lab.levels(problem(given), { first: 0 });
  const coarse = await lab.levels(problem({ ...given, nx: given.nx / 2, nt: given.nt / 2 }), { first: 0 });
  return largest(coarse.map(({ u }, n) => size(difference(coarsened(fine[2 * n]), u), fine[0])));
};

export const norms = { 'two-mesh-l2': twoMeshes(l2), 'two-mesh-max': twoMeshes(largest) };
