import type { Field, HistoryStore } from '../backend.js';

/** Row by row, x fastest, with no padding. */
export interface CpuField extends Field {
  readonly values: Float64Array;
}

export type Allocate = (length: number) => Float64Array;

export interface CpuStore extends HistoryStore {
  readonly rows: readonly Float64Array[];
}
