import { discretise } from '../../src/time/convolution.js';

export const UNIT_SQUARE = { x: [0, 1], y: [0, 1] };

/** A small valid problem, for tests to vary. */
export function lineProblem(changes = {}) {
  return {
    equation: 'caputo(u, 0.5) = dxx(u)',
    domain: { x: [0, 1] },
    grid: 8,
    initial: 'sin(pi*x)',
    boundary: 0,
    time: { end: 1, steps: 4 },
    ...changes,
  };
}

export function planeProblem(changes = {}) {
  return lineProblem({
    equation: 'caputo(u, 0.5) = 0.1*laplacian(u) + u*(1 - u)',
    domain: UNIT_SQUARE,
    grid: [12, 6],
    initial: 'sin(pi*x)*sin(pi*y)*(1 + x)',
    time: { end: 1, steps: 40 },
    ...changes,
  });
}

/** The eigenvalue of the negated three-point second derivative on [0, 1], for the mode sin(kπx). */
export function modeRate(k, intervals) {
  return (2 * intervals * Math.sin((k * Math.PI) / (2 * intervals))) ** 2;
}

/** The convolution of one Caputo derivative. */
export function caputoConvolution(time, order, mesh) {
  const derivative = { order, coefficient: 1, tempering: 0, isHadamard: false };
  return discretise({ time, theta: 1, window: Infinity }, [derivative], mesh)[0];
}
