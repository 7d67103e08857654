import type { Field } from '../backend.js';

/** Row by row, x fastest, with no padding. */
export interface CpuField extends Field {
  readonly values: Float64Array;
}

export type Allocate = (length: number) => Float64Array;
