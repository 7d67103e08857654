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
