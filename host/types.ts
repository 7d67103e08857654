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
  readonly steps: number;
  readonly t: number;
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
  /** The coordinates of the nodes. A 1D problem has no `y`. */
  readonly x: Float64Array;
  readonly y: Float64Array | undefined;
  /** The number of steps from the start to the end. */
  readonly steps: number;
  /** The time reached. */
  readonly t: number;
  /** The most fields that the history holds at once. */
  readonly historyFields: number;
  /** The peak memory of all buffers. */
  readonly bytes: number;
}

export interface Result extends RunInfo {
  /** The last field with its boundary: node (i, j) is `u[j * x.length + i]`. Float32 from the GPU, float64 from the CPU. */
  readonly u: Float32Array | Float64Array;
  /** Wall-clock time, set-up included. */
  readonly seconds: number;
  /** The distance from `exact` at the last time, if the problem has one. */
  readonly error?: { readonly max: number; readonly l2: number };
}

export interface Solver extends RunInfo, Progress {
  /** GPU only. The current field as `array<f32>`, laid out like `Result.u`. It is the same buffer for life. */
  readonly buffer: GPUBuffer;
  /**
   * GPU only. Records up to `count` steps, one by default, and returns how many there were before the end. It never
   * submits or waits. Submit every encoder once, in order, and before the next `step` or `read`.
   */
  encode(encoder: GPUCommandEncoder, count?: number): number;
  /** Takes up to `count` steps, one by default, and resolves to how many there were before the end. */
  step(count?: number): Promise<number>;
  /** A copy of the current field, laid out like `Result.u`. Rejects if the run has failed. */
  read(): Promise<Float32Array | Float64Array>;
  /** Frees all that the solver made. */
  destroy(): void;
}
