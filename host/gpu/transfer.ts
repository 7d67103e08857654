// Moving fields between the device's padded layout and the unpadded one of the host and of callers.
import { PACK_SHADER, UNPACK_SHADER } from '../../shaders/pack.js';
import type { FieldValues, Operation } from '../../src/backend/backend.js';
import type { Shape } from '../../src/grid/shape.js';
import type { GpuContext, GpuField } from './context.js';
import { linearExtent } from './kernels.js';
import { layoutOf, UNIT_BYTES } from './layout.js';

/** A stretch of a field's bytes, and where it lies on the device. The stretches of one field follow each other. */
export interface Stretch {
  readonly buffer: GPUBuffer;
  readonly offset: number;
  readonly bytes: number;
}

export function padded(shape: Shape, values: FieldValues): Float32Array<ArrayBuffer> {
  const { width, stride, rows, bytes } = layoutOf(shape);
  const all = new Float32Array(bytes / 4);
  for (let row = 0; row < rows; row++)
    all.set(values.subarray(row * width, (row + 1) * width), row * stride * 4);
  return all;
}

export function unpadded(shape: Shape, bytes: ArrayBuffer): Float32Array {
  const { width, stride, rows } = layoutOf(shape);
  const values = new Float32Array(rows * width);
  for (let row = 0; row < rows; row++)
    values.set(new Float32Array(bytes, row * stride * UNIT_BYTES, width), row * width);
  return values;
}

/** Copies fields to a caller's buffer, one after another, or from it. */
export function prepareCopy(
  { kernels, recorder }: GpuContext,
  direction: 'to' | 'from',
  packed: GPUBuffer,
  fields: readonly GpuField[],
): Operation {
  const { width, stride, rows } = layoutOf(fields[0].shape);
  const nodes = rows * width;
  const dispatches = fields.map((field, index) =>
    kernels.prepare(direction === 'to' ? PACK_SHADER : UNPACK_SHADER, {
      label: direction === 'to' ? 'pack' : 'unpack',
      shape: { nodes, first: index * nodes, width, paddedWidth: 4 * stride },
      buffers: { padded: field.buffer, packed },
      extent: linearExtent(nodes),
      bytes: 8 * nodes,
    }),
  );
  return () => recorder.record(dispatches);
}
