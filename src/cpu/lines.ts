import type { LineSolve, Operation } from '../backend.js';
import { linesAlong, type Grid } from '../space/grid.js';
import type { Allocate, CpuField } from './field.js';

/*
 * The Thomas algorithm for (d − r·δ²)v = b. With a large r the diagonal d + 2r loses its d, so the recurrence carries
 * the pivot's excess over r instead, as a share g of the pivot. From g = 1 and y = 0:
 *
 *     forward:   s = d + r·g;  p = 1/(r + s);  g = s·p;  y = (b + r·y)·p
 *     backward:  v[i] = v[i+1] + (y[i] − g[i]·v[i+1])
 */

/** The p and g of the nodes of one line. */
class Pivots {
  readonly inverse: Float64Array;
  readonly excess: Float64Array;
  private diagonal = NaN;
  private coupling = NaN;

  constructor(intervals: number, allocate: Allocate) {
    this.inverse = allocate(intervals);
    this.excess = allocate(intervals);
  }

  factorise(diagonal: number, coupling: number): void {
    if (diagonal === this.diagonal && coupling === this.coupling) return;
    this.diagonal = diagonal;
    this.coupling = coupling;
    const { inverse, excess } = this;
    for (let i = 1, g = 1; i < inverse.length; i++) {
      const s = diagonal + coupling * g;
      inverse[i] = 1 / (coupling + s);
      excess[i] = s * inverse[i];
      // Most lines reach the fixed point within a few nodes, which saves the divisions.
      if (excess[i] >= g) {
        inverse.fill(inverse[i], i);
        excess.fill(excess[i], i);
        return;
      }
      g = excess[i];
    }
  }
}

interface Arrays {
  readonly v: Float64Array;
  readonly b: Float64Array;
  readonly offset: Float64Array | undefined;
}

/** Solves `count` lines that share their pivots and lie side by side from `first`, with `stride` between nodes. */
function solveTogether(
  { v, b, offset }: Arrays,
  { inverse, excess }: Pivots,
  r: number,
  first: number,
  stride: number,
  count: number,
): void {
  const n = inverse.length;
  for (let k = first; k < first + count; k++) v[k] = v[k + n * stride] = 0;
  for (let i = 1; i < n; i++) {
    const p = inverse[i];
    const g = excess[i];
    for (let k = first + i * stride, end = k + count; k < end; k++) {
      const bend = offset ? offset[k + stride] - offset[k] - (offset[k] - offset[k - stride]) : 0;
      v[k] = v[k - stride] + ((b[k] + r * bend) * p - g * v[k - stride]);
    }
  }
  for (let i = n - 1; i > 0; i--) {
    const g = excess[i];
    for (let k = first + i * stride, end = k + count; k < end; k++)
      v[k] = v[k + stride] + (v[k] - g * v[k + stride]);
  }
}

export function prepareLineSolve(grid: Grid, system: LineSolve<CpuField>, allocate: Allocate): Operation {
  const { axis, shift } = system;
  const arrays = { v: system.target.values, b: system.source.values, offset: system.offset?.values };
  const pivots = new Pivots(grid[axis].intervals, allocate);
  const { count: lines, lineStride, nodeStride } = linesAlong(grid, axis);
  // Columns with one matrix are solved at once, so that memory is read row by row.
  const together = axis === 'y' && !shift ? lines : 1;

  return () => {
    const coupling = system.coupling();
    const scale = shift?.scale() ?? 0;
    for (let line = 0; line < lines; line += together) {
      pivots.factorise(1 + scale * (shift?.perLine[line] ?? 0), coupling);
      solveTogether(arrays, pivots, coupling, line * lineStride, nodeStride, together);
    }
  };
}
