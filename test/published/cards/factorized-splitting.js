// Abrashina-Zhadaeva and Romanova, "A Splitting Type Algorithm for Numerical Solution of PDEs of Fractional Order".
import { bump, leftOfBump, pick, setting } from '../stating.js';

const SCHEMES = {
  'implicit-euler': { time: 'euler' },
  'factorized-increment': { time: 'euler', step: 'factored-increment' },
  // With the whole source in the first stage, their LOD is the plain factorisation.
  lod: { time: 'euler', step: 'factored' },
  'factorized-cn': { time: 'crank-nicolson', step: 'factored' },
  'peaceman-rachford': { step: 'peaceman-rachford' },
};

const EXAMPLES = { constant: { C1: 1, C2: 1 }, variable: { C1: '1/2 + x*y', C2: '1 + x - y/2' } };

export function problem(given) {
  const { alpha, beta } = given.params;
  /** A two-sided term, and the source that cancels it. */
  const balanced = (z, order, p, across) =>
    `(${p}*(left_${z}(u, ${order}) - 16*exp(-t)*${leftOfBump(z, order)}*${across}) + ` +
    `(1 - ${p})*(right_${z}(u, ${order}) - 16*exp(-t)*${leftOfBump(`1 - ${z}`, order)}*${across}))`;
  return {
    ...setting(given, { ...pick(EXAMPLES, given.example), bx: '16*(x*(1 - x))^2', by: '16*(y*(1 - y))^2' }),
    equation: `dt(u) = C1*${balanced('x', alpha, 'p1', 'by')} + C2*${balanced('y', beta, 'p2', 'bx')} - exp(-t)*bx*by`,
    initial: 'bx*by',
    method: { space: 'grunwald', ...pick(SCHEMES, given.scheme) },
  };
}

export const exact = () => (x, y, t) => 256 * Math.exp(-t) * bump(x) * bump(y);
