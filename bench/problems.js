/** Fisher's equation with subdiffusion, discretised exactly as bench/scipy_fisher.py does it. */
export function fisherProblem(intervals, steps) {
  return {
    equation: 'caputo(u, 0.5) = 0.01*laplacian(u) + u*(1 - u)',
    domain: { x: [0, 1], y: [0, 1] },
    grid: intervals,
    initial: 'exp(-100*((x - 0.5)^2 + (y - 0.5)^2))',
    boundary: 0,
    time: { end: 1, steps, mesh: 'uniform' },
    method: { time: 'l1', reaction: 'lagged' },
  };
}

/** The factors of the Riesz derivatives along x and y. */
export const RIESZ_FACTORS = {
  constant: ['1', '1'],
  'tenfold, alike on both axes': ['1 + 9*x*y', '1 + 9*x*y'],
  'tenfold, unlike': ['1 + 9*x', '10 - 9*y'],
};

export function rieszProblem([alongX, alongY], intervals, steps) {
  return {
    equation: `caputo(u, 0.6) = 0.05*((${alongX})*riesz_x(u, 1.5) + (${alongY})*riesz_y(u, 1.8))`,
    domain: { x: [0, 1], y: [0, 1] },
    grid: intervals,
    initial: 'exp(-20*((x - 0.5)^2 + (y - 0.5)^2))',
    boundary: 0,
    time: { end: 0.1, steps },
  };
}
