// The numbers of a time series.
import { axesOf, coordinates, spacing, type Axis, type Grid } from '../../src/space/grid.js';

/** x and y; in 1D, y is 0. */
export type Point = readonly [number, number];

/** The two nodes around a position, and the share of the second. */
function bracket(axis: Axis, position: number): [number, number, number] {
  if (axis.intervals === 0) return [0, 0, 0];
  const place = ((position - axis.start) / (axis.end - axis.start)) * axis.intervals;
  const below = Math.min(Math.floor(place), axis.intervals - 1);
  return [below, below + 1, place - below];
}

/** Linear between the nodes of each axis. */
export function valueAt(grid: Grid, u: ArrayLike<number>, [x, y]: Point): number {
  const [left, right, across] = bracket(grid.x, x);
  const [bottom, top, up] = bracket(grid.y, y);
  const width = grid.x.intervals + 1;
  const inRow = (j: number): number => (1 - across) * u[j * width + left] + across * u[j * width + right];
  return (1 - up) * inRow(bottom) + up * inRow(top);
}

/** ∫ weight(x, y)·u over the domain, by the trapezoid rule. */
function integral(grid: Grid, u: ArrayLike<number>, weight: (x: number, y: number) => number): number {
  const [xs, ys] = [coordinates(grid.x), coordinates(grid.y)];
  const share = ({ intervals }: Axis, node: number): number =>
    intervals > 0 && (node === 0 || node === intervals) ? 0.5 : 1;
  let sum = 0;
  for (let j = 0, node = 0; j < ys.length; j++) {
    let row = 0;
    for (let i = 0; i < xs.length; i++) row += share(grid.x, i) * weight(xs[i], ys[j]) * u[node++];
    sum += share(grid.y, j) * row;
  }
  return axesOf(grid).reduce((scaled, axis) => scaled * spacing(grid[axis]), sum);
}

/** The centre of mass of |u|, or the middle of the domain if u is zero. */
export function centreOf(grid: Grid, u: ArrayLike<number>): Point {
  const magnitude = Float64Array.from(u, Math.abs);
  const mass = integral(grid, magnitude, () => 1);
  if (mass === 0) return [(grid.x.start + grid.x.end) / 2, (grid.y.start + grid.y.end) / 2];
  return [integral(grid, magnitude, (x) => x) / mass, integral(grid, magnitude, (_, y) => y) / mass];
}

/** The mass ∫u, and the mean squared displacement ∫|r − origin|²·u / ∫u, which is NaN where there is no mass. */
export function moments(grid: Grid, u: ArrayLike<number>, [x0, y0]: Point): [number, number] {
  const mass = integral(grid, u, () => 1);
  return [mass, mass === 0 ? NaN : integral(grid, u, (x, y) => (x - x0) ** 2 + (y - y0) ** 2) / mass];
}
