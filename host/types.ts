/// <reference types="@webgpu/types" preserve="true" />
export type { Problem } from '../src/problem/schema.js';

export interface SolverOptions {
  /**
   * `auto`, the default, takes a hardware GPU if there is one, and otherwise the CPU. `gpu` takes any WebGPU adapter,
   * software too, and fails if there is none.
   */
  backend?: 'auto' | 'gpu' | 'cpu';
  /** A device of yours to run on. It needs no features and only default limits, and is never destroyed. */
  device?: GPUDevice;
}

export interface Progress {
  readonly stepsTaken: number;
  /** With adaptive steps it is Infinity until the end. */
  readonly steps: number;
  readonly t: number;
  /** The share of the run that is done, from 0 to 1. */
  readonly done: number;
}

export interface SolveOptions extends SolverOptions {
  /** Called at the start, several times a second, and at the end. */
  onProgress?: (progress: Progress) => void;
}

/** What results and solvers both tell about a run. */
export interface RunInfo {
  readonly backend: 'gpu' | 'cpu';
  /** The name of the WebGPU adapter, marked if it is software; null on the CPU. */
  readonly adapter: string | null;
  /** The names of the unknowns, in the order of their equations. */
  readonly unknowns: readonly string[];
  /** The coordinates of the nodes. A 1D problem has no `y`. */
  readonly x: Float64Array;
  readonly y: Float64Array | undefined;
  /** The number of steps from the start to the end. With adaptive steps it is Infinity until then. */
  readonly steps: number;
  /** The time reached. */
  readonly t: number;
  /** The most fields that the histories hold at once. */
  readonly historyFields: number;
  /** The peak memory of all buffers. */
  readonly bytes: number;
}

export interface Result extends RunInfo {
  /** The first unknown's last field with its boundary: node (i, j) is `u[j * x.length + i]`. Float32 from the GPU, float64 from the CPU. */
  readonly u: Float32Array | Float64Array;
  /** The last field of every unknown, by its name. */
  readonly fields: Readonly<Record<string, Float32Array | Float64Array>>;
  /** Krylov iterations per step, if the steps take any. */
  readonly iterations?: { readonly mean: number; readonly max: number };
  /** For an adaptive mesh: the time of each level, and the number of steps that were taken back. */
  readonly adaptive?: { readonly times: Float64Array; readonly rejected: number };
  /** Wall-clock time, set-up included. */
  readonly seconds: number;
  /** The distance from `exact` at the last time, over all unknowns, if the problem has one. */
  readonly error?: { readonly max: number; readonly l2: number };
}

export interface Solver extends RunInfo, Progress {
  /** GPU only. The current field as `array<f32>`, laid out like `Result.u`; in a system, one after another.
   * It is the same buffer for life. */
  readonly buffer: GPUBuffer;
  /**
   * GPU only. Records up to `count` steps, one by default, and returns how many there were before the end. It never
   * submits or waits. Submit every encoder once, in order, and before the next `step` or `read`. Adaptive steps need `step`.
   */
  encode(encoder: GPUCommandEncoder, count?: number): number;
  /** Takes up to `count` steps, one by default, and resolves to how many there were before the end. */
  step(count?: number): Promise<number>;
  /** A copy of an unknown's current field, the first by default, laid out like `Result.u`. Rejects if the run has failed. */
  read(unknown?: string): Promise<Float32Array | Float64Array>;
  /** Frees all that the solver made. */
  destroy(): void;
}
