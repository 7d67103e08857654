import type { FieldValues } from '../backend.js';
import { substitute, type Expression } from '../equation/expression.js';
import { valueOf } from '../equation/leaves.js';
import { lowering, type Positions } from '../equation/lower.js';
import { coordinates, nodeCount, type Grid, type Region } from '../space/grid.js';
import { prepareAssignment } from './assign.js';

export interface Sampling {
  readonly t: number;
  readonly unknowns?: readonly FieldValues[];
  /** The nodes, by default. */
  readonly positions?: Positions;
  /** An array to write to. Its nodes outside the region are left alone. */
  readonly into?: Float64Array;
}

/** Evaluates an expression on a region, on the host and in float64. */
export function sample(expression: Expression, grid: Grid, region: Region, sampling: Sampling): Float64Array {
  const { t, unknowns = [], into = new Float64Array(nodeCount(grid)) } = sampling;
  const lower = lowering({
    positions: sampling.positions ?? { x: coordinates(grid.x), y: coordinates(grid.y) },
    time: () => t,
    data: ({ name, values }) => valueOf({ label: name, values }),
    unknowns: unknowns.map((values) =>
      valueOf({
        label: 'unknown',
        values: values instanceof Float64Array ? values : new Float64Array(values),
      }),
    ),
  });
  const target = { label: 'sample', values: into };
  prepareAssignment(grid, {
    label: 'sample',
    region,
    set: [[target, lower(substitute(expression, { t }))]],
  })();
  return into;
}
