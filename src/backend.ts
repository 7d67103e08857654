import type { Tree } from './equation/tree.js';
import type { AxisName, Grid, Region } from './space/grid.js';
import type { Recall } from './time/history.js';

/** One number at each node of the grid, boundary included. Only the backend that made it can look inside. */
export interface Field {
  readonly label: string;
}

/** A number that is formed on the host in float64, anew each time an operation runs. */
export type Scalar = () => number;

export type FieldLeaf<F> =
  | { readonly kind: 'scalar'; readonly value: Scalar }
  /** A function of one coordinate, tabulated at the nodes of its axis. */
  | { readonly kind: 'profile'; readonly axis: AxisName; readonly values: Float64Array }
  | { readonly kind: 'field'; readonly field: F }
  /** δ²f = (f[i+1] − f[i]) − (f[i] − f[i−1]), for nodes that have both neighbours. */
  | { readonly kind: 'secondDifference'; readonly field: F; readonly axis: AxisName };

export type FieldExpression<F = Field> = Tree<FieldLeaf<F>>;

/**
 * Sets fields at the nodes of a region, and leaves their other nodes alone. All values are formed before any is
 * stored, so a target may be read, though not through a difference.
 */
export interface Assignment<F = Field> {
  readonly label: string;
  readonly region: Region;
  readonly set: readonly (readonly [target: F, value: FieldExpression<F>])[];
  /** If given, storing a value that is not finite is a fault, and this gives the step to blame. */
  readonly watch?: Scalar;
}

/**
 * Solves (1 + shift)·v − coupling·δ²(v + offset) = source on every grid line along `axis`, with v = 0 at both ends.
 *
 * Passing `offset` is not the same as adding coupling·δ²offset to the source: where the offset jumps, that term is
 * huge and cancels in the solve, which costs float32 up to three digits.
 */
export interface LineSolve<F = Field> {
  readonly axis: AxisName;
  /** Takes v. It must be neither the source nor the offset. */
  readonly target: F;
  readonly source: F;
  readonly offset?: F;
  readonly coupling: Scalar;
  /** The shift of each line is scale·perLine[line]. Without it, 0. */
  readonly shift?: { readonly scale: Scalar; readonly perLine: Float64Array };
}

/** Work that is prepared once and then run at every step, without allocating. */
export type Operation = () => void;

export type FieldValues = Float32Array | Float64Array;

/**
 * A handful of coarse operations on whole fields. Schemes are written against this, and so run on every backend.
 * Operations take effect in the order of their calls, but a backend may put them off until `settle` or `read`.
 */
export interface Backend {
  readonly grid: Grid;
  /** The relative rounding error of a stored value. */
  readonly rounding: number;
  /** The relative accuracy to which a compressed history is worth keeping, at this backend's precision. */
  readonly historyTolerance: number;
  /** The most memory that its buffers have held at once. */
  readonly bytes: number;

  /** A new field, zero unless `values` are given: row by row, x fastest. */
  field(label: string, values?: Float64Array): Field;
  assign(assignment: Assignment): Operation;
  solveLines(system: LineSolve): Operation;
  /**
   * The orthonormal sine transform along y, which is its own inverse, into another field. The source must be zero
   * on the boundary, and so must the target, which stays so.
   */
  sineTransform(source: Field, target: Field): Operation;
  /** A store of `slots` fields, and the operation that carries out one step of its plan. */
  history(slots: number, newest: Field, sum: Field): (recall: Recall) => void;

  /** Starts the work that was put off, and resolves when there is room for more. */
  settle(): Promise<void>;
  read(field: Field): Promise<FieldValues>;
  /** The first step at which a watched assignment had a fault. */
  firstFault(): Promise<number | undefined>;
  destroy(): void;
}
