import type { Grid } from '../../src/grid/grid.js';
import { arrayShape } from '../../src/grid/shape.js';
import { FileError } from './file-error.js';

/** What a file is read for. */
export interface DataTarget {
  readonly grid: Grid;
  /** The parameter or the unknown. It picks a column from a table of several. */
  readonly name: string;
  /** For an unknown of a system: its place among them, which picks a field from a stack of all. */
  readonly layer?: { readonly index: number; readonly count: number };
}

/** The one of a file's arrays that is meant: the only one, or else the one with the unknown's or the parameter's name. */
export function chooseArray(names: readonly string[], { name }: DataTarget): string {
  const chosen = names.length === 1 ? names[0] : names.find((own) => own === name);
  if (chosen !== undefined) return chosen;
  throw new FileError(
    names.length === 0
      ? 'it holds no field'
      : `its arrays are ${names.join(', ')}; one must be named ${name}`,
  );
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
  const wanted = arrayShape(grid);
  if (isShape(shape, wanted)) return;
  throw new FileError(
    `its shape is ${showShape(shape)}${note}, but the grid's nodes have the shape ${showShape(wanted)}; ` +
      remedy(shape, wanted),
  );
}
