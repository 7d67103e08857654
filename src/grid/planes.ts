// The mid-planes of a 3D field, which is what pictures show of it.
import {
  byAxis,
  everywhere,
  forEachNode,
  indexOf,
  linesAlong,
  regionSize,
  slice,
  type AxisName,
  type Region,
  type Shape,
} from './shape.js';

/** By the axis that runs to the right in it and the one that runs upwards; and then the one across it. */
export const PLANES = {
  xy: ['x', 'y', 'z'],
  xz: ['x', 'z', 'y'],
  yz: ['y', 'z', 'x'],
} as const satisfies Record<string, readonly AxisName[]>;
export type Plane = keyof typeof PLANES;

/** The nodes of a plane, at the middle of the third axis or just before it. In 2D, `xy` is the whole field. */
export function midPlane(shape: Shape, plane: Plane): Region {
  const axis = PLANES[plane][2];
  return slice(everywhere(shape), axis, shape[axis].intervals >> 1);
}

/** Node (i, j) of a mid-plane has the index first + i·right + j·up. */
export function stridesOf(
  shape: Shape,
  plane: Plane,
): Record<'first' | 'right' | 'up' | 'width' | 'height', number> {
  const [right, up] = PLANES[plane].map((axis) => linesAlong(shape, axis));
  const first = indexOf(
    shape,
    byAxis((axis) => midPlane(shape, plane)[axis][0]),
  );
  return { first, right: right.inner, up: up.inner, width: right.length, height: up.length };
}

/** The values of a mid-plane, row by row. */
export function valuesIn(shape: Shape, plane: Plane, values: ArrayLike<number>): Float64Array {
  const region = midPlane(shape, plane);
  const section = new Float64Array(regionSize(region));
  let next = 0;
  forEachNode(shape, region, (node) => (section[next++] = values[node]));
  return section;
}
