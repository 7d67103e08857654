import type { ByAxis } from '../grid/shape.js';

/** The names of the two sides of each axis, the one of the least coordinate first. */
export const SIDES: ByAxis<readonly [string, string]> = {
  x: ['left', 'right'],
  y: ['bottom', 'top'],
  z: ['back', 'front'],
};

export const SIDE_NAMES = Object.values(SIDES).flat();
