import { axesOf, type Grid } from '../../src/space/grid.js';
import { FileError } from './file-error.js';

/** What a file is read for. */
export interface Target {
  readonly grid: Grid;
  /** The parameter or the unknown. It picks a column from a table of several. */
  readonly name: string;
  /** For an unknown of a system: its place among them, which picks a field from a stack of all. */
  readonly layer?: { readonly index: number; readonly count: number };
}

/** (ny + 1, nx + 1), or (nx + 1,) in 1D. */
export function shapeOf(grid: Grid): number[] {
  return axesOf(grid)
    .map((axis) => grid[axis].intervals + 1)
    .reverse();
}

export function showShape(shape: readonly number[]): string {
  return `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
}

/** Axes of length 1 change nothing: a row and a column both serve in 1D. */
function squeezed(shape: readonly number[]): number[] {
  return shape.filter((size) => size !== 1);
}

export function isShape(shape: readonly number[], wanted: readonly number[]): boolean {
  return squeezed(shape).join() === wanted.join();
}

function remedy(shape: readonly number[], wanted: readonly number[]): string {
  const intervals = wanted.map((size) => size - 1);
  const fitting = squeezed(shape).map((size) => size - 1);
  const otherGrid = `set grid: [${fitting.reverse().join(', ')}]`;
  if (isShape(shape, wanted.toReversed())) return 'it is transposed: a row must run along x';
  if (isShape(shape, intervals))
    return `it counts intervals, not nodes: give values at both ends of each axis, or ${otherGrid}`;
  if (isShape(shape, intervals.toReversed()))
    return 'it is transposed and counts intervals, not nodes: a row must run along x, with both ends';
  const canFit = fitting.length === wanted.length && fitting.every((count) => count >= 2);
  return canFit ? `resample it, or ${otherGrid}` : 'it needs one value for each node';
}

export function checkFit(shape: readonly number[], grid: Grid, note = ''): void {
  const wanted = shapeOf(grid);
  if (isShape(shape, wanted)) return;
  throw new FileError(
    `its shape is ${showShape(shape)}${note}, but the grid's nodes have the shape ${showShape(wanted)}; ` +
      remedy(shape, wanted),
  );
}
