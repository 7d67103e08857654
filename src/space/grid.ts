export const AXES = ['x', 'y'] as const;
export type AxisName = (typeof AXES)[number];

/** Nodes 0 to `intervals`, equally spaced. The y axis of a 1D grid has no intervals, and so one node. */
export interface Axis {
  readonly start: number;
  readonly end: number;
  readonly intervals: number;
}

export type Grid = Readonly<Record<AxisName, Axis>>;

/** A rectangle of nodes: on each axis, the first index and the one past the last. */
export type Region = Readonly<Record<AxisName, readonly [number, number]>>;

/** The node at an end of an axis is given, or is solved for. On a periodic axis the last node repeats the first. */
export type End = 'fixed' | 'free';
export type Ends = readonly [End, End] | 'periodic';

export const FLAT_AXIS: Axis = { start: 0, end: 0, intervals: 0 };

export function axesOf(grid: Grid): AxisName[] {
  return grid.y.intervals > 0 ? ['x', 'y'] : ['x'];
}

export function across(axis: AxisName): AxisName {
  return axis === 'x' ? 'y' : 'x';
}

export function nodeCount({ x, y }: Grid): number {
  return (x.intervals + 1) * (y.intervals + 1);
}

/** In a field stored row by row: how many lines run along an axis, and the strides between lines and between nodes. */
export function linesAlong(
  { x, y }: Grid,
  axis: AxisName,
): { count: number; lineStride: number; nodeStride: number } {
  const width = x.intervals + 1;
  if (axis === 'x') return { count: y.intervals + 1, lineStride: width, nodeStride: 1 };
  return { count: width, lineStride: 1, nodeStride: width };
}

export function spacing({ start, end, intervals }: Axis): number {
  return (end - start) / intervals;
}

/** A value for each node of an axis. */
export function tabulate({ intervals }: Axis, value: (node: number) => number): Float64Array {
  return new Float64Array(intervals + 1).map((_, node) => value(node));
}

/** The coordinate of a node, or of a point between nodes. */
export function coordinate({ start, end, intervals }: Axis, node: number): number {
  // Dividing last makes node 3 of 10 on [0, 1] the very number 0.3, which matters to comparisons.
  return node === intervals ? end : start + ((end - start) * node) / intervals;
}

export function coordinates(axis: Axis): Float64Array {
  return tabulate(axis, (node) => coordinate(axis, node));
}

export function everywhere({ x, y }: Grid): Region {
  return { x: [0, x.intervals + 1], y: [0, y.intervals + 1] };
}

/** The nodes of an axis that are solved for. */
export function openRange({ intervals }: Axis, ends: Ends): [number, number] {
  if (ends === 'periodic') return [0, intervals];
  return [ends[0] === 'fixed' ? 1 : 0, ends[1] === 'fixed' ? intervals : intervals + 1];
}

/** The part of a region's extent across `axis` that lies at one node of it. */
export function slice(region: Region, axis: AxisName, node: number): Region {
  return { ...region, [axis]: [node, node + 1] };
}

export function intersection(regions: readonly Region[]): Region {
  const along = (axis: AxisName): [number, number] => [
    Math.max(...regions.map((region) => region[axis][0])),
    Math.min(...regions.map((region) => region[axis][1])),
  ];
  return { x: along('x'), y: along('y') };
}

export function regionSize({ x, y }: Region): number {
  return (x[1] - x[0]) * (y[1] - y[0]);
}

/** Visits the region's nodes by their index in a field stored row by row. */
export function forEachNode(grid: Grid, { x, y }: Region, visit: (index: number) => void): void {
  for (let j = y[0]; j < y[1]; j++) {
    for (let i = x[0]; i < x[1]; i++) visit(j * (grid.x.intervals + 1) + i);
  }
}

export function positionOf(grid: Grid, index: number): Record<AxisName, number> {
  const width = grid.x.intervals + 1;
  return { x: coordinate(grid.x, index % width), y: coordinate(grid.y, Math.floor(index / width)) };
}
