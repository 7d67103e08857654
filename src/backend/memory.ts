import { rounded, SolveError } from '../errors.js';

export const SAVING_MEMORY = 'use a coarser grid, or method.history: compressed if it is full';

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${rounded(bytes / 1024 ** power)} ${['bytes', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

/** Counts a backend's memory. Systems grant more than they have and kill the process later, so it also sets a limit. */
export class MemoryLedger {
  peak = 0;
  bytes = 0;

  constructor(private readonly limit = Infinity) {}

  /** Throws if `bytes` more would pass the limit. */
  ensureRoom(bytes: number): void {
    if (this.bytes + bytes <= this.limit) return;
    throw new SolveError(
      'MemoryError',
      `the problem needs at least ${formatBytes(this.bytes + bytes)}, but there is ${formatBytes(this.limit)}; ${SAVING_MEMORY}`,
    );
  }

  add(bytes: number): void {
    this.ensureRoom(bytes);
    this.bytes += bytes;
    this.peak = Math.max(this.peak, this.bytes);
  }

  release(bytes: number): void {
    this.bytes -= bytes;
  }
}
