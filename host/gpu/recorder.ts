import type { Buffers } from './buffers.js';
import { USAGE } from './flags.js';
import type { DeviceGuard } from './guard.js';

/** The uniforms of one batch of dispatches. */
const ARENA_BYTES = 128 * 1024;
/** The largest uniform binding that every device allows. One may begin at the arena's very end. */
const MAX_UNIFORM_BYTES = 64 * 1024;
const MAX_PAGE_BYTES = 4 * 1024 * 1024;
/** Invocations per batch. A system's watchdog resets a device whose submission runs for seconds. */
const MAX_BATCH_WORK = 2 ** 26;

export interface Dispatch {
  readonly pipeline: GPUComputePipeline;
  readonly bindGroup: GPUBindGroup;
  readonly workgroups: readonly [number, number, number];
  readonly invocations: number;
  /** Whether the kernel has per-step uniforms. */
  readonly readsStep: boolean;
}

/** The words of one uniform block, from `at` on. */
export interface Uniforms {
  readonly floats: Float32Array;
  readonly integers: Uint32Array;
  readonly at: number;
}

/**
 * Collects dispatches and their per-step uniforms into batches. A batch goes to the queue, or into the caller's encoder.
 * All steps share one uniform buffer through dynamic offsets, so stepping makes no bind groups.
 */
export class Recorder {
  readonly arena: GPUBuffer;
  private readonly floats = new Float32Array((ARENA_BYTES + MAX_UNIFORM_BYTES) / 4);
  private readonly integers = new Uint32Array(this.floats.buffer);
  private bytesUsed = 0;
  private work = 0;
  private dispatches: { dispatch: Dispatch; offsets: number[] }[] = [];
  private callersEncoder?: GPUCommandEncoder;
  private page?: GPUBuffer;
  private pageBytesUsed = 0;

  constructor(
    private readonly device: GPUDevice,
    private readonly buffers: Buffers,
    private readonly guard: DeviceGuard,
  ) {
    this.arena = buffers.create('step uniforms', this.floats.byteLength, USAGE.UNIFORM | USAGE.COPY_DST);
  }

  /** Records dispatches that share one block of `words` uniforms, which `fill` writes. */
  record(dispatches: readonly Dispatch[], words = 0, fill?: (block: Uniforms) => void): void {
    if (this.bytesUsed >= ARENA_BYTES) this.flush();
    const offset = this.bytesUsed;
    fill?.({ floats: this.floats, integers: this.integers, at: offset / 4 });
    const alignment = this.device.limits.minUniformBufferOffsetAlignment;
    this.bytesUsed += alignment * Math.ceil((4 * words) / alignment);
    for (const dispatch of dispatches) {
      this.dispatches.push({ dispatch, offsets: dispatch.readsStep ? [offset] : [] });
      this.work += dispatch.invocations;
    }
    if (this.work >= MAX_BATCH_WORK) this.flush();
  }

  /** Sends on what has been recorded. */
  flush(): void {
    if (this.dispatches.length === 0) return;
    const { device, callersEncoder } = this;
    this.guard.watch(() => {
      if (callersEncoder) {
        this.stageUniforms(callersEncoder);
        this.encodeDispatches(callersEncoder);
      } else {
        const encoder = device.createCommandEncoder({ label: 'fracgpu steps' });
        this.encodeDispatches(encoder);
        device.queue.writeBuffer(this.arena, 0, this.floats.buffer, 0, this.bytesUsed);
        device.queue.submit([encoder.finish()]);
      }
    });
    this.dispatches = [];
    this.bytesUsed = this.work = 0;
  }

  /** Puts the operations that `issue` runs into the caller's encoder. */
  encode(encoder: GPUCommandEncoder, issue: () => void): void {
    this.flush();
    this.callersEncoder = encoder;
    try {
      issue();
    } finally {
      this.flush();
      this.callersEncoder = undefined;
    }
  }

  /** Makes room for `encode` to stage about this many bytes of uniforms before it needs another buffer. */
  reservePage(bytes: number): GPUBuffer {
    if (this.page) this.buffers.abandon(this.page);
    const size = Math.min(MAX_PAGE_BYTES, Math.max(bytes, this.floats.byteLength));
    this.page = this.buffers.create('staged uniforms', size, USAGE.COPY_SRC | USAGE.COPY_DST);
    this.pageBytesUsed = 0;
    return this.page;
  }

  private encodeDispatches(encoder: GPUCommandEncoder): void {
    const pass = encoder.beginComputePass({ label: 'fracgpu steps' });
    for (const { dispatch, offsets } of this.dispatches) {
      pass.setPipeline(dispatch.pipeline);
      pass.setBindGroup(0, dispatch.bindGroup, offsets);
      pass.dispatchWorkgroups(...dispatch.workgroups);
    }
    pass.end();
  }

  /**
   * A write to the queue overtakes commands that are not yet submitted, and we cannot know when the caller submits.
   * So each batch's uniforms go to a place that is never written again, and the encoder copies them in at their turn.
   */
  private stageUniforms(encoder: GPUCommandEncoder): void {
    const hasRoom = this.page && this.pageBytesUsed + this.bytesUsed <= this.page.size;
    const page = (hasRoom ? this.page : undefined) ?? this.reservePage(MAX_PAGE_BYTES);
    this.device.queue.writeBuffer(page, this.pageBytesUsed, this.floats.buffer, 0, this.bytesUsed);
    encoder.copyBufferToBuffer(page, this.pageBytesUsed, this.arena, 0, this.bytesUsed);
    this.pageBytesUsed += this.bytesUsed;
  }
}
