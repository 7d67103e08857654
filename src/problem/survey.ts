import { magnitude, type Box, type Interval } from '../equation/intervals.js';
import { AXES, forEachNode, regionSize } from '../space/grid.js';
import { valueRange } from '../space/norms.js';
import type { Model } from './model.js';

/** A node is empty if it is below this share of the field's size, and a field is partly so if this share of its nodes is. */
const EMPTY = { value: 1e-4, nodes: 0.01 };

/** What is known of an unknown from its initial data. */
export interface Survey {
  readonly range: Interval;
  readonly isPartlyEmpty: boolean;
}

/** An unknown whose data is not given is taken to be of size 1. */
export function survey({ unknowns, grid }: Model, initial: readonly Float64Array[]): Survey[] {
  return unknowns.map(({ boundary: { region } }, index) => {
    const values = initial.at(index);
    if (!values) return { range: [0, 1], isPartlyEmpty: false };
    const { min, max } = valueRange(values);
    const least = EMPTY.value * magnitude([min, max]);
    let empty = 0;
    forEachNode(grid, region, (node) => (empty += Number(Math.abs(values[node]) <= least)));
    return { range: [min, max], isPartlyEmpty: empty >= EMPTY.nodes * regionSize(region) };
  });
}

/** The constant that a field's variation sits on: its value nearest to zero. */
export function baselineOf({ range: [low, high] }: Survey): number {
  return Math.max(low, Math.min(0, high));
}

/** The domain and the run, with some ranges of the unknowns. */
export function boxOf({ grid, mesh }: Model, ranges: readonly Interval[] = []): Box {
  return {
    ...Object.fromEntries(ranges.entries()),
    ...Object.fromEntries(AXES.map((axis) => [axis, [grid[axis].start, grid[axis].end]])),
    t: [mesh.start, mesh.end],
  };
}
