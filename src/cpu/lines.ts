import type { LineSolve, Operation } from '../backend/backend.js';
import { linesAlong, placeOf } from '../grid/shape.js';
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

  factorise(diagonal: number, coupling: number): this {
    if (diagonal === this.diagonal && coupling === this.coupling) return this;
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
        break;
      }
      g = excess[i];
    }
    return this;
  }
}

/** v += r·δ²f, from `stride` on to as far before the end. What that leaves at the ends of lines is not used. */
function addSecondDifference(v: Float64Array, f: Float64Array, r: number, stride: number): void {
  for (let k = stride, end = v.length - stride; k < end; k++)
    v[k] += r * (f[k + stride] - f[k] - (f[k] - f[k - stride]));
}

/** Solves two rows at once, since each recurrence alone would wait for its own last result. The rows may be the same. */
// prettier-ignore
function solveRows(v: Float64Array, b: Float64Array, first: number, second: number, one: Pivots, other: Pivots): void {
  const p = one.inverse, g = one.excess, q = other.inverse, h = other.excess, n = p.length;
  let y = 0, z = 0;
  for (let i = 1; i < n; i++) {
    y += b[first + i] * p[i] - g[i] * y;
    z += b[second + i] * q[i] - h[i] * z;
    v[first + i] = y;
    v[second + i] = z;
  }
  y = z = v[first] = v[second] = v[first + n] = v[second + n] = 0;
  for (let i = n - 1; i > 0; i--) {
    y += v[first + i] - g[i] * y;
    z += v[second + i] - h[i] * z;
    v[first + i] = y;
    v[second + i] = z;
  }
}

/** Solves `count` columns that share their pivots and lie side by side from `first`, so that memory is read row by row. */
function solveColumns(
  v: Float64Array,
  b: Float64Array,
  { inverse, excess }: Pivots,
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
      const last = v[k - stride];
      v[k] = last + (b[k] * p - g * last);
    }
  }
  for (let i = n - 1; i > 0; i--) {
    const g = excess[i];
    for (let k = first + i * stride, end = k + count; k < end; k++) {
      const next = v[k + stride];
      v[k] = next + (v[k] - g * next);
    }
  }
}

export function prepareLineSolve(system: LineSolve<CpuField>, allocate: Allocate): Operation {
  const { axis, shifts = [], source, offset, addsSourceToOffset } = system;
  const { values: v, shape } = system.target;
  const offsets = [offset, addsSourceToOffset ? source : undefined].flatMap((field) =>
    field ? [field.values] : [],
  );
  const b = source && offsets.length === 0 ? source.values : v;
  const { inner, length, outer } = linesAlong(shape, axis);
  const pair = [0, 1].map(() => new Pivots(length - 1, allocate));
  const shiftsOfLines = shifts.map(({ axis: along, values }) =>
    new Float64Array(outer).map((_, line) => values[placeOf(shape, line * length)[along]]),
  );

  return () => {
    const coupling = system.coupling();
    const scales = shifts.map(({ scale }) => scale());
    const pivots = (line: number): Pivots =>
      pair[line % 2].factorise(
        scales.reduce((diagonal, scale, k) => diagonal + scale * shiftsOfLines[k][line], 1),
        coupling,
      );
    if (!source) v.fill(0);
    else if (b === v) v.set(source.values);
    for (const values of offsets) addSecondDifference(v, values, coupling, inner);

    if (inner > 1) {
      for (let block = 0; block < outer; block++)
        solveColumns(v, b, pivots(0), block * length * inner, inner, inner);
      return;
    }
    for (let line = 0; line < outer; line += 2) {
      const next = Math.min(line + 1, outer - 1);
      solveRows(v, b, line * length, next * length, pivots(line), pivots(next));
    }
  };
}
