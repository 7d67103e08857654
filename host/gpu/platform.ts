/** The kind of adapter that kernels are chosen for. Either choice is right on every adapter. */
export type Tuning = 'hardware' | 'software';

/** What differs between a browser and Node. */
export interface Platform {
  /** The WebGPU entry point, or the reason why there is none. */
  loadGpu(): Promise<GPU | string>;
  /** How a user gets an adapter here. */
  readonly adapterAdvice: string;
  /** Awaits a software adapter's work without taking processor time from it. */
  idleUntil<Value>(done: Promise<Value>): Promise<Value>;
  /** The memory of the host, where it is known. */
  readonly memoryLimit?: number;
  /** The kernels to use, if not those that suit the adapter. */
  readonly tuning?: Tuning;
}

export const BROWSER: Platform = {
  loadGpu() {
    const { navigator } = globalThis as { navigator?: { gpu?: GPU } };
    return Promise.resolve(navigator?.gpu ?? 'navigator.gpu does not exist');
  },
  idleUntil: (done) => done,
  adapterAdvice: 'Use a browser with WebGPU, and serve the page over HTTPS or from localhost.',
};
