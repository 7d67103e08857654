import type { Field } from '../../src/backend.js';
import type { Grid } from '../../src/space/grid.js';
import type { Buffers } from './buffers.js';
import type { Kernels } from './kernels.js';
import type { Recorder } from './recorder.js';

/** Bytes in a unit: the vec4f of four neighbouring nodes of a row, which is what kernels read and write. */
export const UNIT_BYTES = 16;

/** Float32, row by row, with each row padded to whole units. The padding stays zero. */
export interface GpuField extends Field {
  readonly buffer: GPUBuffer;
}

/** The kind of adapter that kernels are chosen for. Either choice is right on every adapter. */
export type Tuning = 'hardware' | 'software';

/** What it takes to prepare an operation. */
export interface GpuContext {
  readonly grid: Grid;
  /** Units per row of a field. */
  readonly stride: number;
  readonly fieldBytes: number;
  /** The u32 that takes the first step at which a watched value was not finite. */
  readonly fault: GPUBuffer;
  readonly tuning: Tuning;
  readonly buffers: Buffers;
  readonly kernels: Kernels;
  readonly recorder: Recorder;
}
