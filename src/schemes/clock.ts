import type { DiscreteDerivative } from '../time/formulas.js';
import { stepLength } from '../time/mesh.js';

/** The numbers of the step under way. Operations are prepared once, and read these each time they run. */
export class Clock {
  step = 0;
  /** The inverse weight of the new increment; for L1 it is Γ(2 − α)·τ^α. */
  mu = 0;
  /** The time at which the right side is taken. */
  time = 0;
  /** The time that the step reaches. */
  newTime = 0;
  /** How many of the last increment take u from the old level to `time`. */
  extrapolation = 0;

  /** `theta` is the share of the new level in the right side. */
  constructor(
    private readonly derivative: DiscreteDerivative,
    readonly theta: number,
  ) {}

  set(step: number): void {
    const { mesh, weight } = this.derivative;
    this.step = step;
    this.mu = 1 / weight(step, step);
    this.newTime = mesh.time(step + 1);
    this.time = (1 - this.theta) * mesh.time(step) + this.theta * this.newTime;
    this.extrapolation = step === 0 ? 0 : (this.theta * stepLength(mesh, step)) / stepLength(mesh, step - 1);
  }
}
