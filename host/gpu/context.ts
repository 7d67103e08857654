import type { Field } from '../../src/backend/backend.js';
import type { Shape } from '../../src/grid/shape.js';
import type { Buffers } from './buffers.js';
import type { Kernels } from './kernels.js';
import type { Tuning } from './platform.js';
import type { Recorder } from './recorder.js';

/** Float32, laid out as layout.ts says. The padding stays zero. */
export interface GpuField extends Field {
  readonly buffer: GPUBuffer;
}

/** What it takes to prepare an operation. */
export interface GpuContext {
  /** The shape of an operation that has no field. */
  readonly grid: Shape;
  /** The u32 that takes the first step at which a watched value was not finite. */
  readonly fault: GPUBuffer;
  readonly tuning: Tuning;
  readonly buffers: Buffers;
  readonly kernels: Kernels;
  readonly recorder: Recorder;
}
