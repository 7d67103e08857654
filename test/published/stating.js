// What the cards' problems have in common.
import gamma from '@stdlib/math-base-special-gamma';

export const LINE = { x: [0, 1] };
export const SQUARE = { x: [0, 1], y: [0, 1] };

/** The entry of a table that a case names. */
export function pick(table, name) {
  if (!Object.hasOwn(table, name)) throw new Error(`${name} is not one of ${Object.keys(table).join(', ')}`);
  return table[name];
}

/** The grid, the equal steps and the numeric parameters of a case. It starts from zero, with zero on the boundary. */
export function setting({ nx, ny, nt, tEnd, params }, parameters = {}) {
  const numbers = Object.entries(params).filter(([name, value]) => typeof value === 'number' && name !== 'x');
  return {
    parameters: { ...Object.fromEntries(numbers), ...(nt && { dt: tEnd / nt }), ...parameters },
    domain: ny ? SQUARE : LINE,
    grid: ny ? [nx, ny] : nx,
    initial: 0,
    boundary: 0,
    time: { end: tEnd, steps: nt, mesh: 'uniform' },
  };
}

/** The time of the old level, in a step that is imposed at the fraction `theta`. It is exactly 0 in the first. */
export const oldTime = (theta = 1) => `dt*floor(t/dt - ${theta} + 0.5)`;

export const bump = (z, power = 2) => (z * (1 - z)) ** power;

/** As text: the left Riemann-Liouville derivative of (z·(1 − z))^power, which is 0 left of 0. */
export function leftOfBump(z, order, power = 2) {
  const terms = Array.from({ length: power + 1 }, (_, k) => {
    const binomial = gamma(power + 1) / (gamma(k + 1) * gamma(power - k + 1));
    const factor = ((-1) ** k * binomial * gamma(power + k + 1)) / gamma(power + k + 1 - order);
    return `(${factor})*max(${z}, 0)^${power + k - order}`;
  });
  return `(${terms.join(' + ')})`;
}

/** As text: its Riesz derivative on [0, 1]. */
export function rieszOfBump(z, order, power = 2) {
  const factor = -0.5 / Math.cos((Math.PI * order) / 2);
  return `(${factor}*(${leftOfBump(z, order, power)} + ${leftOfBump(`1 - ${z}`, order, power)}))`;
}
