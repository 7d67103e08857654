import { axesOf, spacing, type Grid } from './grid.js';

export function maxNorm(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

type Fields = readonly ArrayLike<number>[];

/** How far apart two lists of fields are: the largest difference, and the L² norm of all by the trapezoid rule. */
export function distance(grid: Grid, fields: Fields, others: Fields): { max: number; l2: number } {
  const { x, y } = grid;
  let max = 0;
  let squares = 0;
  fields.forEach((field, index) => {
    for (let j = 0, node = 0; j <= y.intervals; j++) {
      const rowWeight = y.intervals > 0 && j % y.intervals === 0 ? 0.5 : 1;
      for (let i = 0; i <= x.intervals; i++, node++) {
        const gap = Math.abs(field[node] - others[index][node]);
        max = Math.max(max, gap);
        squares += (i === 0 || i === x.intervals ? 0.5 : 1) * rowWeight * gap * gap;
      }
    }
  });
  const cell = axesOf(grid).reduce((area, axis) => area * spacing(grid[axis]), 1);
  return { max, l2: Math.sqrt(cell * squares) };
}

export function valueRange(values: ArrayLike<number>): { min: number; max: number } {
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    min = Math.min(min, values[i]);
    max = Math.max(max, values[i]);
  }
  return { min, max };
}
