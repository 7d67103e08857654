import { encodePass, type Issued } from './batches.js';
import { MAP_MODE_READ, USAGE } from './flags.js';

/** A query set holds at most 4096 timestamps. */
const PASSES_PER_SET = 2048;
const TIMESTAMP_BYTES = 8;

export interface KernelTotals {
  dispatches: number;
  /** What they read and write of the device's memory, by each kernel's own account. */
  bytes: number;
  /** Unknown where the device has no timestamp queries. */
  seconds?: number;
  /** The fewest in any of its dispatches. */
  invocations: number;
}

/** Counts dispatches by their labels. To time them it gives each a pass of its own, which slows the run. */
export class Profiler {
  private readonly totals = new Map<string, KernelTotals>();
  private readonly pending: (() => Promise<void>)[] = [];

  constructor(private readonly device: GPUDevice) {}

  readonly encode = (encoder: GPUCommandEncoder, all: readonly Issued[]): void => {
    for (const { dispatch, bytes } of all) {
      const totals = this.totalsOf(dispatch.label);
      totals.dispatches++;
      totals.bytes += bytes;
      totals.invocations = Math.min(totals.invocations, dispatch.invocations);
    }
    if (!this.device.features.has('timestamp-query')) encodePass(encoder, all);
    else
      for (let first = 0; first < all.length; first += PASSES_PER_SET)
        this.encodeTimed(encoder, all.slice(first, first + PASSES_PER_SET));
  };

  /** All must have been submitted. */
  async finish(): Promise<ReadonlyMap<string, KernelTotals>> {
    for (const collect of this.pending.splice(0)) await collect();
    return this.totals;
  }

  private totalsOf(label: string): KernelTotals {
    const totals = this.totals.get(label) ?? { dispatches: 0, bytes: 0, invocations: Infinity };
    this.totals.set(label, totals);
    return totals;
  }

  private encodeTimed(encoder: GPUCommandEncoder, some: readonly Issued[]): void {
    const { device } = this;
    const [label, count] = ['fracgpu timestamps', 2 * some.length];
    const querySet = device.createQuerySet({ label, type: 'timestamp', count });
    const [resolved, mapped] = [USAGE.QUERY_RESOLVE | USAGE.COPY_SRC, USAGE.MAP_READ | USAGE.COPY_DST].map(
      (usage) => device.createBuffer({ label, size: count * TIMESTAMP_BYTES, usage }),
    );
    some.forEach((issued, index) =>
      encodePass(encoder, [issued], {
        querySet,
        beginningOfPassWriteIndex: 2 * index,
        endOfPassWriteIndex: 2 * index + 1,
      }),
    );
    encoder.resolveQuerySet(querySet, 0, count, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, mapped, 0, mapped.size);
    this.pending.push(async () => {
      await mapped.mapAsync(MAP_MODE_READ);
      const stamps = new BigUint64Array(mapped.getMappedRange());
      some.forEach(({ dispatch }, index) => {
        const totals = this.totalsOf(dispatch.label);
        // A device's counter may be reset between two stamps.
        totals.seconds =
          (totals.seconds ?? 0) + Math.max(0, Number(stamps[2 * index + 1] - stamps[2 * index])) / 1e9;
      });
      for (const spent of [querySet, resolved, mapped]) spent.destroy();
    });
  }
}
