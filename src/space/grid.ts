export type AxisName = 'x' | 'y';

/** Nodes 0 to `intervals`, equally spaced. The y axis of a 1D grid has no intervals, and so one node. */
export interface Axis {
  readonly start: number;
  readonly end: number;
  readonly intervals: number;
}

export type Grid = Readonly<Record<AxisName, Axis>>;

/** A rectangle of nodes: on each axis, the first index and the one past the last. */
export type Region = Readonly<Record<AxisName, readonly [number, number]>>;

export const SIDES = ['left', 'right', 'bottom', 'top'] as const;
export type Side = (typeof SIDES)[number];

export const FLAT_AXIS: Axis = { start: 0, end: 0, intervals: 0 };

export function axesOf(grid: Grid): AxisName[] {
  return grid.y.intervals > 0 ? ['x', 'y'] : ['x'];
}

export function sidesOf(grid: Grid): Side[] {
  return SIDES.slice(0, 2 * axesOf(grid).length);
}

export function nodeCount({ x, y }: Grid): number {
  return (x.intervals + 1) * (y.intervals + 1);
}

export function spacing({ start, end, intervals }: Axis): number {
  return (end - start) / intervals;
}

export function coordinates({ start, end, intervals }: Axis): Float64Array {
  // Dividing last makes node 3 of 10 on [0, 1] the very number 0.3, which matters to comparisons.
  return Float64Array.from({ length: intervals + 1 }, (_, i) =>
    i === intervals ? end : start + ((end - start) * i) / intervals,
  );
}

export function everywhere({ x, y }: Grid): Region {
  return { x: [0, x.intervals + 1], y: [0, y.intervals + 1] };
}

export function interior({ x, y }: Grid): Region {
  return { x: [1, x.intervals], y: y.intervals > 0 ? [1, y.intervals] : [0, 1] };
}

/** The nodes of one side. Corners belong to the left and the right. */
export function sideRegion(grid: Grid, side: Side): Region {
  const { x, y } = grid;
  if (side === 'left') return { ...everywhere(grid), x: [0, 1] };
  if (side === 'right') return { ...everywhere(grid), x: [x.intervals, x.intervals + 1] };
  return { ...interior(grid), y: side === 'bottom' ? [0, 1] : [y.intervals, y.intervals + 1] };
}

/** The coordinate that is fixed along a side. */
export function sidePosition({ x, y }: Grid, side: Side): Partial<Record<AxisName, number>> {
  return { left: { x: x.start }, right: { x: x.end }, bottom: { y: y.start }, top: { y: y.end } }[side];
}

/** Visits the region's nodes by their index in a field stored row by row. */
export function forEachNode(grid: Grid, { x, y }: Region, visit: (index: number) => void): void {
  for (let j = y[0]; j < y[1]; j++) {
    for (let i = x[0]; i < x[1]; i++) visit(j * (grid.x.intervals + 1) + i);
  }
}

export function positionOf(grid: Grid, index: number): Record<AxisName, number> {
  const width = grid.x.intervals + 1;
  return { x: coordinates(grid.x)[index % width], y: coordinates(grid.y)[Math.floor(index / width)] };
}
