// Tells apart the kinds of object that a problem may hold.
import type { NodeValues } from '../equation/values.js';

export function isNodeValues(value: unknown): value is NodeValues {
  if (value instanceof Float32Array || value instanceof Float64Array) return true;
  return typeof (value as { mapAsync?: unknown } | null | undefined)?.mapAsync === 'function';
}

export function isMapping(value: unknown): value is Readonly<Record<string, unknown>> {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !ArrayBuffer.isView(value) &&
    !isNodeValues(value)
  );
}
