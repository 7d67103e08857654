import { ProblemError } from '../errors.js';
import type { Grid } from '../grid/grid.js';
import { arrayShape, nodeCount } from '../grid/shape.js';
import { NodeData } from './expression.js';
import type { NodeValues } from './values.js';

/** GPUBufferUsage.STORAGE. */
const STORAGE = 128;

function describeNodes(grid: Grid): string {
  const [columns, ...others] = arrayShape(grid).reverse();
  return others.length === 0
    ? 'ends included'
    : others.reduce((text, count, k) => `${count} ${['rows', 'planes'][k]} of ${text}`, String(columns));
}

/** The data is for another grid. */
export class NodeCountError extends ProblemError {}

/** Checks values that are given for each node. A typed array is copied, so later changes to it have no effect. */
export function readNodeData(given: NodeValues, name: string, key: string, grid: Grid): NodeData {
  const nodes = nodeCount(grid);
  const shape = describeNodes(grid);
  if (!ArrayBuffer.isView(given)) {
    if (!(given.usage & STORAGE)) throw new ProblemError(key, 'the buffer needs the usage STORAGE');
    if (given.size >= 4 * nodes) return new NodeData(name, new Float64Array(nodes), given);
    throw new ProblemError(
      key,
      `the buffer has ${given.size} bytes, but an f32 for each of ${nodes} nodes (${shape}) takes ${4 * nodes}`,
    );
  }
  if (given.length !== nodes)
    throw new NodeCountError(
      key,
      `it has ${given.length} values, but the grid has ${nodes} nodes (${shape})`,
    );
  const bad = given.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new ProblemError(key, `value ${bad} is ${given[bad]}; all must be finite`);
  return new NodeData(name, new Float64Array(given));
}
