// In physical units a part of an expression, such as u³ or its factor, may lie beyond float32 though the whole does not.
import type { Expression } from './expression.js';
import { boundsOf, magnitude, type Box } from './intervals.js';

/** Float32 reaches 2^±126, so it holds the product of any two numbers that are within this of 1. */
const SAFE_EXPONENT = 60;

export function isExtreme(value: number): boolean {
  return value !== 0 && Number.isFinite(value) && Math.abs(Math.log2(Math.abs(value))) > SAFE_EXPONENT;
}

/** The power of two by which values of some size are divided to be stored. It is 1 unless they are extreme. */
export function unitFor(size: number): number {
  return isExtreme(size) ? 2 ** Math.round(Math.log2(size)) : 1;
}

export function hasExtremePart(expression: Expression, box: Box): boolean {
  let isFound = false;
  boundsOf(expression, box, (bounds) => (isFound ||= isExtreme(magnitude(bounds))));
  return isFound;
}
