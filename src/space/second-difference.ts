import { axesOf, spacing, type AxisName, type Grid } from './grid.js';

/** The eigenvalue of −δ² for the mode sin(π·mode·i/intervals), where δ²u = u[i−1] − 2u[i] + u[i+1]. */
export function sineEigenvalue(mode: number, intervals: number): number {
  return (2 * Math.sin((Math.PI * mode) / (2 * intervals))) ** 2;
}

/** K/h² on each axis: the factors of δ² in the discrete diffusion operator. */
export function stencilFactors(
  grid: Grid,
  diffusivity: Readonly<Record<AxisName, number>>,
): Record<AxisName, number> {
  const factors = { x: 0, y: 0 };
  for (const axis of axesOf(grid)) factors[axis] = diffusivity[axis] / spacing(grid[axis]) ** 2;
  return factors;
}

/** The rates at which the smoothest and the roughest mode of the grid decay. */
export function decayRates(
  grid: Grid,
  diffusivity: Readonly<Record<AxisName, number>>,
): { slowest: number; fastest: number } {
  const factors = stencilFactors(grid, diffusivity);
  const rates = { slowest: 0, fastest: 0 };
  for (const axis of axesOf(grid)) {
    const { intervals } = grid[axis];
    rates.slowest += factors[axis] * sineEigenvalue(1, intervals);
    rates.fastest += factors[axis] * sineEigenvalue(intervals - 1, intervals);
  }
  return rates;
}
