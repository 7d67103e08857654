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
