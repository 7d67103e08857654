import { substitute, type Expression } from '../equation/expression.js';
import { lower } from '../equation/lower.js';
import { nodeCount, type Grid, type Region } from '../space/grid.js';
import { prepareAssignment } from './assign.js';
import type { CpuField } from './field.js';

/** Evaluates an expression in x, y and t on a region, in float64, and leaves the other nodes of `values` alone. */
export function sample(
  expression: Expression,
  grid: Grid,
  region: Region,
  t: number,
  values: Float64Array = new Float64Array(nodeCount(grid)),
): Float64Array {
  const value = lower<CpuField>(substitute(expression, { t }), grid, { time: () => t });
  prepareAssignment(grid, { label: 'sample', region, set: [[{ label: 'sample', values }, value]] })();
  return values;
}
