// How a field lies in a buffer: row by row as in shape.ts, but with each row padded with zeros to whole units.
import { linesAlong, type AxisName, type Lines, type Shape } from '../../src/grid/shape.js';

/** Bytes in a unit: the vec4f of four neighbouring nodes of a row, which is what kernels read and write. */
export const UNIT_BYTES = 16;

export interface Layout {
  /** Nodes in a row, and the units that they take. */
  readonly width: number;
  readonly stride: number;
  readonly rows: number;
  readonly bytes: number;
}

export function layoutOf(shape: Shape): Layout {
  const { length: width, outer: rows } = linesAlong(shape, 'x');
  const stride = Math.ceil(width / 4);
  return { width, stride, rows, bytes: rows * stride * UNIT_BYTES };
}

/** The lines along an axis other than x, with `inner` in units. Each unit has four lines side by side. */
export function unitLinesAlong(shape: Shape, axis: AxisName): Lines {
  const { width, stride } = layoutOf(shape);
  const lines = linesAlong(shape, axis);
  return { ...lines, inner: (lines.inner / width) * stride };
}
