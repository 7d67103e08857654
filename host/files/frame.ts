import type { Result } from '../types.js';

/** The fields of one time, on their nodes. */
export type Frame = Pick<Result, 'x' | 'y' | 't' | 'fields'>;

/** Frames in the order of time. They stay on disk, and each pass reads them anew. */
export type Frames = () => Iterable<Frame>;

/** A file's content, piece by piece, so that no more than a piece need be in memory. */
export type Chunks = Iterable<Uint8Array>;

export const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** (ny + 1, nx + 1), or (nx + 1) in 1D. */
export function shapeOf({ x, y }: Frame): number[] {
  return y ? [y.length, x.length] : [x.length];
}
