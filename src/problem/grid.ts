import type { Scope } from '../equation/scope.js';
import { ProblemError } from '../errors.js';
import { FLAT_AXIS, nodeCount, type Axis, type AxisName, type Grid } from '../space/grid.js';
import { readCount } from './numbers.js';
import { LIMITS } from './limits.js';
import type { Problem } from './schema.js';

export function readGrid({ domain, grid: counts }: Problem, scope: Scope): Grid {
  const dimensions = domain.y ? 2 : 1;
  if (typeof counts === 'object' && counts.length !== 1 && counts.length !== dimensions) {
    throw new ProblemError('grid', `the domain is ${dimensions}D, but the grid has ${counts.length} numbers`);
  }

  function readAxis(name: AxisName, ends: Problem['domain']['x'], position: number): Axis {
    const [start, end] = ends.map((value, index) => scope.number(value, `domain.${name}[${index}]`));
    if (!(start < end))
      throw new ProblemError(`domain.${name}`, `the ends must increase, but are ${start} and ${end}`);
    const [count, key] =
      typeof counts === 'object' ? [counts.at(position) ?? counts[0], `grid[${position}]`] : [counts, 'grid'];
    return { start, end, intervals: readCount(count, key, scope, [2, LIMITS.intervalsPerAxis]) };
  }

  const grid = { x: readAxis('x', domain.x, 0), y: domain.y ? readAxis('y', domain.y, 1) : FLAT_AXIS };
  if (nodeCount(grid) > LIMITS.nodes) {
    throw new ProblemError('grid', `${nodeCount(grid)} nodes are more than the limit of ${LIMITS.nodes}`);
  }
  return grid;
}
