import { formatBytes, MemoryLedger } from '../../src/backend/memory.js';
import { SolveError } from '../../src/errors.js';
import { USAGE } from './flags.js';

/** Makes, counts and frees all the buffers of one solver. */
export class Buffers {
  readonly ledger: MemoryLedger;
  /** The most bytes that a kernel can bind as one buffer. */
  readonly largest: number;
  private readonly live = new Set<GPUBuffer>();
  private readonly lasting = new Set<GPUBuffer>();
  private readonly shared = new Map<string, GPUBuffer>();
  private readonly idleReadBacks: GPUBuffer[] = [];

  constructor(
    private readonly device: GPUDevice,
    memoryLimit: number | undefined,
  ) {
    this.ledger = new MemoryLedger(memoryLimit);
    this.largest = Math.min(device.limits.maxBufferSize, device.limits.maxStorageBufferBindingSize);
  }

  create(label: string, bytes: number, usage: number): GPUBuffer {
    if (bytes > this.largest) {
      throw new SolveError(
        'MemoryError',
        `the buffer "${label}" needs ${formatBytes(bytes)}, but this device allows ${formatBytes(this.largest)}; ` +
          'use a coarser grid, a device with higher limits, or the CPU backend',
      );
    }
    const size = 16 * Math.max(1, Math.ceil(bytes / 16));
    this.ledger.add(size);
    const buffer = this.device.createBuffer({ label: `fracgpu ${label}`, size, usage });
    this.live.add(buffer);
    return buffer;
  }

  /** A zeroed storage buffer. */
  storage(label: string, bytes: number, otherUsage = 0): GPUBuffer {
    return this.create(label, bytes, USAGE.STORAGE | USAGE.COPY_SRC | USAGE.COPY_DST | otherUsage);
  }

  /** A storage buffer that all who ask by this name share, as long as it is large enough. */
  scratch(name: string, bytes: number): GPUBuffer {
    const known = this.shared.get(name);
    const buffer = known && known.size >= bytes ? known : this.storage(name, bytes);
    this.shared.set(name, buffer);
    return buffer;
  }

  filled(
    label: string,
    data: Float32Array | Uint32Array,
    usage: number = USAGE.STORAGE | USAGE.COPY_SRC,
  ): GPUBuffer {
    const buffer = this.create(label, data.byteLength, usage | USAGE.COPY_DST);
    this.device.queue.writeBuffer(buffer, 0, data.buffer, data.byteOffset, data.byteLength);
    return buffer;
  }

  /** A mappable buffer that no other read is using. Reads may overlap, so there can be several. */
  borrowReadBack(bytes: number): GPUBuffer {
    const index = this.idleReadBacks.findIndex(({ size }) => size === bytes);
    if (index >= 0) return this.idleReadBacks.splice(index, 1)[0];
    return this.forLife(this.create('read-back', bytes, USAGE.MAP_READ | USAGE.COPY_DST));
  }

  returnReadBack(buffer: GPUBuffer): void {
    buffer.unmap();
    this.idleReadBacks.push(buffer);
  }

  /** Exempts a buffer from `destroyBut`. */
  forLife(buffer: GPUBuffer): GPUBuffer {
    this.lasting.add(buffer);
    return buffer;
  }

  destroyBut(kept: readonly GPUBuffer[]): void {
    this.shared.clear();
    for (const buffer of this.live) {
      if (this.lasting.has(buffer) || kept.includes(buffer)) continue;
      this.live.delete(buffer);
      this.ledger.release(buffer.size);
      buffer.destroy();
    }
  }

  destroy(): void {
    for (const buffer of this.live) buffer.destroy();
    this.live.clear();
  }
}
