// Cai, Li and Wang, "Two kinds of numerical algorithms for ultra-slow diffusion equations".
import { coarsened, difference, l2 } from '../norms.js';
import { bump, pick, rieszOfBump, setting } from '../stating.js';

const PLANE = { x: [-1, 1], y: [-1, 1] };
const DOME = '((1 - x^2)*(1 - y^2))^4';
const fineImages = new Map();

/** The dome's fractional Laplacian has no closed form, so it is taken from a finer grid. */
async function imageOfDome({ nx, params: { beta, sourceNx } }, lab) {
  const key = `${beta} ${sourceNx}`;
  if (!fineImages.has(key))
    fineImages.set(
      key,
      await lab.apply(`frac_laplacian(u, ${beta})`, { domain: PLANE, grid: sourceNx, initial: DOME }),
    );
  return coarsened({ x: { length: sourceNx + 1 }, u: fineImages.get(key) }, sourceNx / nx);
}

export async function problem(given, lab) {
  const { ny, params, scheme } = given;
  const shapes = ny
    ? { shape: DOME, image: await imageOfDome(given, lab) }
    : { shape: '(x*(1 - x))^4', image: rieszOfBump('x', params.beta, 4) };
  const common = setting(given, { ...shapes, age: 'log(t/tStart)' });
  return {
    ...common,
    ...(ny && { domain: PLANE }),
    equation:
      'hadamard(u, alpha) = frac_laplacian(u, beta) + 6/gamma(4 - alpha)*age^(3 - alpha)*shape - age^3*image',
    time: { ...common.time, start: params.tStart },
    method: { time: pick({ 'L2-1sigma': 'l2-1sigma', 'L1-2': 'l1-2' }, scheme), space: 'weighted-grunwald' },
  };
}

export const exact =
  ({ params }) =>
  (x, _, t) =>
    Math.log(t / params.tStart) ** 3 * bump(x, 4);

/** The distance from the run of a case to one that is coarser. */
const against = (coarser) => async (_, given, lab) => {
  const other = { ...given, ...coarser(given) };
  const fine = await lab.lastLevel(await problem(given, lab));
  const coarse = await lab.lastLevel(await problem(other, lab));
  return l2(difference(coarsened(fine, given.nx / other.nx), coarse.u), coarse);
};

export const norms = {
  'l2-self-space': against(({ nx, ny }) => ({ nx: nx / 2, ny: ny && ny / 2 })),
  'l2-self-time': against(({ nt }) => ({ nt: nt / 2 })),
};
