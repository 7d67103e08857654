// Copies between a field, whose rows are padded to whole vec4f, and a buffer of the caller's with no padding.
import { input, linearEntry, output, shader } from './common.js';

const SIZES = ['nodes', 'first', 'width', 'paddedWidth'] as const;
const PACKED = 'packed[shape.first + id]';
const PADDED = 'padded[(id / shape.width) * shape.paddedWidth + id % shape.width]';

export const PACK_SHADER = shader(
  SIZES,
  [input('padded', 'f32'), output('packed', 'f32')],
  linearEntry('shape.nodes', `  ${PACKED} = ${PADDED};`),
);

export const UNPACK_SHADER = shader(
  SIZES,
  [input('packed', 'f32'), output('padded', 'f32')],
  linearEntry('shape.nodes', `  ${PADDED} = ${PACKED};`),
);
