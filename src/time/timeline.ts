import { stepLength, type Mesh } from './mesh.js';

/** A run with no end has room for the history of this many steps. */
export const HORIZON = 1e9;

/** A mesh as a derivative sees it. Hadamard's derivative is Caputo's, with time measured as log(t/start). */
export class Timeline {
  /** `fraction` is how far through each step the derivative is taken. */
  constructor(
    readonly mesh: Mesh,
    readonly fraction = 1,
    private readonly isLogarithmic = false,
  ) {}

  /** From the start to the end, or to the horizon of a run that has none. */
  get span(): number {
    const { start, end, step = 0 } = this.mesh;
    return this.measure(end < Infinity ? end - start : HORIZON * step);
  }

  measure(elapsed: number): number {
    return this.isLogarithmic ? Math.log1p(elapsed / this.mesh.start) : elapsed;
  }

  at(level: number): number {
    return this.measure(this.mesh.elapsed(level));
  }

  length(step: number): number {
    return this.at(step + 1) - this.at(step);
  }

  /** From the beginning of a step to the moment at which it takes the derivative. */
  reach(step: number): number {
    const reach = this.fraction * stepLength(this.mesh, step);
    return this.isLogarithmic ? Math.log1p(reach / this.mesh.time(step)) : reach;
  }

  /** From the end of an earlier interval to that moment. */
  gap(step: number, interval: number): number {
    if (this.fraction === 1) return this.at(step + 1) - this.at(interval + 1);
    return this.at(step) - this.at(interval + 1) + this.reach(step);
  }
}
