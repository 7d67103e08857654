// Swaps rows and columns, in blocks of 4 × 4, so that the transform down columns can also serve x.
import { input, linearEntry, output, repeat, shader, wgsl } from './common.js';

export const TRANSPOSE_SHADER = shader(
  ['rows', 'columns', 'sourceStride', 'targetStride'],
  [input('source', 'vec4f'), output('result', 'vec4f')],
  wgsl`
fn load(row: u32, unit: u32) -> vec4f {
  return select(vec4f(), source[min(row, shape.rows - 1) * shape.sourceStride + unit], row < shape.rows);
}
${linearEntry(
  'shape.sourceStride * shape.targetStride',
  wgsl`
  let unit = id % shape.sourceStride;
  let band = id / shape.sourceStride;
  let block = transpose(mat4x4f(${repeat(4, (k) => `load(4 * band + ${k}, unit)`, ', ')}));
  ${repeat(4, (k) => `if (4 * unit + ${k} < shape.columns) { result[(4 * unit + ${k}) * shape.targetStride + band] = block[${k}]; }`)}`,
)}`,
);
