import type { Buffers } from './buffers.js';
import { USAGE } from './flags.js';
import type { DeviceGuard } from './guard.js';
import { Staging } from './staging.js';

/** The uniforms of one batch of dispatches. */
const ARENA_BYTES = 128 * 1024;
/** The largest uniform binding that every device allows. One may begin at the arena's very end. */
const MAX_UNIFORM_BYTES = 64 * 1024;

/** Invocations per batch. A system's watchdog resets a device whose submission runs for seconds. */
const MAX_BATCH_WORK = 2 ** 26;

export interface Dispatch {
  readonly label: string;
  /** What it reads and writes of the device's memory, tables aside. */
  readonly bytes: number;
  readonly pipeline: GPUComputePipeline;
  readonly bindGroup: GPUBindGroup;
  readonly workgroups: readonly [number, number, number];
  readonly invocations: number;
  /** Whether the kernel has per-step uniforms. */
  readonly readsStep: boolean;
}

/** Dispatches that share one block of per-step uniforms. */
export interface Command {
  readonly dispatches: readonly Dispatch[];
  readonly uniforms: Uint32Array;
  /** How many times their `bytes` they move, if the uniforms decide that. */
  readonly sweeps?: number;
}

/** A dispatch in a batch. */
export interface Issued {
  readonly dispatch: Dispatch;
  readonly offsets: readonly number[];
  readonly bytes: number;
}

export function encodePass(
  encoder: GPUCommandEncoder,
  all: readonly Issued[],
  timestampWrites?: GPUComputePassTimestampWrites,
): void {
  const pass = encoder.beginComputePass({
    label: 'fracgpu steps',
    ...(timestampWrites && { timestampWrites }),
  });
  let current: GPUComputePipeline | undefined;
  for (const { dispatch, offsets } of all) {
    const { pipeline, bindGroup, workgroups } = dispatch;
    if (pipeline !== current) pass.setPipeline((current = pipeline));
    pass.setBindGroup(0, bindGroup, offsets);
    pass.dispatchWorkgroups(workgroups[0], workgroups[1], workgroups[2]);
  }
  pass.end();
}

/**
 * Collects dispatches and their per-step uniforms into batches. A batch goes to the queue, or into the caller's encoder.
 * All steps share one uniform buffer through dynamic offsets, so stepping makes no bind groups.
 */
export class Batches {
  readonly arena: GPUBuffer;
  readonly staging: Staging;
  /** A profiler may take this over. */
  encodeAll: (encoder: GPUCommandEncoder, all: readonly Issued[]) => void = encodePass;
  private readonly words = new Uint32Array((ARENA_BYTES + MAX_UNIFORM_BYTES) / 4);
  /** Where the batch has each block, so that the rounds of a loop share theirs. */
  private readonly offsets = new Map<Uint32Array, number>();
  private readonly alignment: number;
  private bytesUsed = 0;
  private work = 0;
  private dispatches: Issued[] = [];
  private callersEncoder?: GPUCommandEncoder;

  constructor(
    private readonly device: GPUDevice,
    buffers: Buffers,
    private readonly guard: DeviceGuard,
  ) {
    this.alignment = device.limits.minUniformBufferOffsetAlignment;
    this.arena = buffers.forLife(
      buffers.create('step uniforms', this.words.byteLength, USAGE.UNIFORM | USAGE.COPY_DST),
    );
    this.staging = new Staging(device, buffers);
  }

  /** Whether commands are going into the caller's encoder. */
  get isForCaller(): boolean {
    return this.callersEncoder !== undefined;
  }

  add({ dispatches, uniforms, sweeps = 1 }: Command): void {
    if (this.bytesUsed >= ARENA_BYTES) this.flush();
    const offset = this.offsets.get(uniforms) ?? this.place(uniforms);
    for (const dispatch of dispatches) {
      this.dispatches.push({
        dispatch,
        offsets: dispatch.readsStep ? [offset] : [],
        bytes: sweeps * dispatch.bytes,
      });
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
        this.staging.stage(callersEncoder, this.words.buffer, this.bytesUsed, this.arena);
        this.encodeAll(callersEncoder, this.dispatches);
      } else {
        const encoder = device.createCommandEncoder({ label: 'fracgpu steps' });
        this.encodeAll(encoder, this.dispatches);
        device.queue.writeBuffer(this.arena, 0, this.words.buffer, 0, this.bytesUsed);
        device.queue.submit([encoder.finish()]);
      }
    });
    this.dispatches = [];
    this.offsets.clear();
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

  private place(uniforms: Uint32Array): number {
    const offset = this.bytesUsed;
    this.words.set(uniforms, offset / 4);
    this.offsets.set(uniforms, offset);
    this.bytesUsed += this.alignment * Math.ceil(uniforms.byteLength / this.alignment);
    return offset;
  }
}
