// Copies a field, whose rows are padded to whole vec4f, into a buffer with no padding.
import { input, linearEntry, output, shader, wgsl } from './common.js';

export const PACK_SHADER = shader(
  ['nodes', 'first', 'width', 'paddedWidth'],
  [input('padded', 'f32'), output('packed', 'f32')],
  linearEntry(
    'shape.nodes',
    wgsl`
  packed[shape.first + id] = padded[(id / shape.width) * shape.paddedWidth + id % shape.width];`,
  ),
);
