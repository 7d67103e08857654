// Moving fields between the device's padded layout and the unpadded one of the host and of callers.
import { PACK_SHADER, UNPACK_SHADER } from '../../shaders/pack.js';
import type { FieldValues, Operation } from '../../src/backend.js';
import { nodeCount } from '../../src/space/grid.js';
import { UNIT_BYTES, type GpuContext, type GpuField } from './context.js';
import { linearExtent } from './kernels.js';

/** A stretch of a field's bytes, and where it lies on the device. The stretches of one field follow each other. */
export interface Stretch {
  readonly buffer: GPUBuffer;
  readonly offset: number;
  readonly bytes: number;
}

export function padded(
  { grid, stride, fieldBytes }: GpuContext,
  values: FieldValues,
): Float32Array<ArrayBuffer> {
  const width = grid.x.intervals + 1;
  const rows = new Float32Array(fieldBytes / 4);
  for (let row = 0; row <= grid.y.intervals; row++)
    rows.set(values.subarray(row * width, (row + 1) * width), row * stride * 4);
  return rows;
}

export function unpadded({ grid, stride }: GpuContext, bytes: ArrayBuffer): Float32Array {
  const width = grid.x.intervals + 1;
  const values = new Float32Array(nodeCount(grid));
  for (let row = 0; row <= grid.y.intervals; row++)
    values.set(new Float32Array(bytes, row * stride * UNIT_BYTES, width), row * width);
  return values;
}

/** Copies fields to a caller's buffer, one after another, or from it. */
export function prepareCopy(
  { grid, stride, kernels, recorder }: GpuContext,
  direction: 'to' | 'from',
  packed: GPUBuffer,
  fields: readonly GpuField[],
): Operation {
  const nodes = nodeCount(grid);
  const dispatches = fields.map((field, index) =>
    kernels.prepare(direction === 'to' ? PACK_SHADER : UNPACK_SHADER, {
      label: direction === 'to' ? 'pack' : 'unpack',
      shape: { nodes, first: index * nodes, width: grid.x.intervals + 1, paddedWidth: 4 * stride },
      buffers: { padded: field.buffer, packed },
      extent: linearExtent(nodes),
      bytes: 8 * nodes,
    }),
  );
  return () => recorder.record(dispatches);
}
