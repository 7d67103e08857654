import { sample } from '../cpu/sample.js';
import { ProblemError, rounded } from '../errors.js';
import {
  axesOf,
  everywhere,
  forEachNode,
  interior,
  positionOf,
  type Grid,
  type Region,
} from '../space/grid.js';
import { stepLength } from '../time/mesh.js';
import type { Model } from './model.js';

function firstNonFinite(values: Float64Array, grid: Grid, region: Region): number | undefined {
  let first: number | undefined;
  forEachNode(grid, region, (node) => {
    if (!Number.isFinite(values[node])) first ??= node;
  });
  return first;
}

function requireFinite(values: Float64Array, grid: Grid, region: Region, key: string, t: number): void {
  const node = firstNonFinite(values, grid, region);
  if (node === undefined) return;
  const position = positionOf(grid, node);
  const place = axesOf(grid).map((axis) => `${axis} = ${rounded(position[axis])}`);
  throw new ProblemError(
    key,
    `the value at ${place.join(', ')}, t = ${rounded(t)} is ${values[node]}; it must be finite at every node`,
  );
}

/** The field at the start: the initial data inside, and the boundary's own values on the boundary. */
export function initialValues({ grid, mesh, initial, boundary }: Model): Float64Array {
  const values = sample(initial, grid, interior(grid), mesh.start);
  requireFinite(values, grid, interior(grid), 'initial', mesh.start);
  for (const { key, region, value } of boundary) {
    sample(value, grid, region, mesh.start, values);
    if (firstNonFinite(values, grid, region) === undefined) continue;
    // Data such as erfc(x/sqrt(t)) is 0/0 at the start, but has a limit just after it.
    const justAfter = mesh.start + 1e-6 * stepLength(mesh, 0);
    const limit = sample(value, grid, region, justAfter);
    forEachNode(grid, region, (node) => {
      if (Number.isNaN(values[node])) values[node] = limit[node];
    });
    requireFinite(values, grid, region, key, mesh.start);
  }
  return values;
}

/** The exact solution at the end, if the problem gives one. */
export function exactValues({ grid, mesh, exact }: Model): Float64Array | undefined {
  if (!exact) return undefined;
  const values = sample(exact, grid, everywhere(grid), mesh.end);
  requireFinite(values, grid, everywhere(grid), 'exact', mesh.end);
  return values;
}
