import type { FieldValues } from '../backend/backend.js';
import type { Grid } from '../grid/grid.js';
import { distance, maxNorm } from '../grid/norms.js';
import { byAxis, indexOf, tabulateNodes } from '../grid/shape.js';

/** The last fields of one run. */
export interface Outcome {
  readonly grid: Grid;
  readonly fields: readonly FieldValues[];
  /** Empty, if runs are to be compared with each other. */
  readonly exact: readonly Float64Array[];
  /** The number of intervals or steps, whichever orders are measured against. */
  readonly resolution: number;
}

export type Norms = Readonly<Record<'max' | 'l2', number>>;

export interface Measured {
  readonly error?: Norms;
  readonly order?: Norms;
}

/** A run's fields at the nodes of a grid whose intervals are a whole number of times as long. */
function restricted({ grid, fields }: Outcome, coarse: Grid): Float64Array[] {
  const factor = grid.x.intervals / coarse.x.intervals;
  return fields.map((field) =>
    tabulateNodes(
      coarse,
      (place) =>
        field[
          indexOf(
            grid,
            byAxis((axis) => factor * place[axis]),
          )
        ],
    ),
  );
}

/** Each run's distance from the exact fields, or else from the run before, and the order that two such distances show. */
export function measure(runs: readonly Outcome[]): Measured[] {
  const errors = runs.map((run, k) => {
    if (run.exact.length > 0) return distance(run.grid, run.fields, run.exact);
    return k === 0
      ? undefined
      : distance(runs[k - 1].grid, runs[k - 1].fields, restricted(run, runs[k - 1].grid));
  });
  return errors.map((error, k) => {
    const before = k === 0 ? undefined : errors[k - 1];
    if (!error || !before || error.max === 0 || before.max === 0) return { error };
    const order = (norm: keyof Norms): number =>
      Math.log(before[norm] / error[norm]) / Math.log(runs[k].resolution / runs[k - 1].resolution);
    return { error, order: { max: order('max'), l2: order('l2') } };
  });
}

/** The runs of one unknown of a system. */
export function ofUnknown(runs: readonly Outcome[], index: number): Outcome[] {
  return runs.map((run) => ({
    ...run,
    fields: [run.fields[index]],
    exact: run.exact.slice(index, index + 1),
  }));
}

/**
 * The order that the last three runs show among themselves, with each unknown as a share of its own size. It never uses
 * the exact solution.
 */
export function observedOrder(runs: readonly Outcome[]): number | undefined {
  const sizes = runs[runs.length - 1].fields.map((field) => maxNorm(field) || 1);
  const scaled = runs.slice(-3).map((run) => ({
    ...run,
    fields: run.fields.map((field, index) => Float64Array.from(field, (value) => value / sizes[index])),
    exact: [],
  }));
  return measure(scaled).at(-1)?.order?.l2;
}

/** Richardson's extrapolation of each run but the first with the one before, at the nodes of that one. */
export function extrapolate(runs: readonly Outcome[], order: number): Outcome[] {
  return runs.slice(1).map((fine, k) => {
    const coarse = runs[k];
    const factor = 1 / ((fine.resolution / coarse.resolution) ** order - 1);
    const fields = restricted(fine, coarse.grid).map((field, index) =>
      field.map((value, node) => value + factor * (value - coarse.fields[index][node])),
    );
    return { ...coarse, fields };
  });
}
