import type { TimeDerivative } from '../equation/equation.js';
import { TIME_FORMULAS, type TimeFormulaName } from './formulas.js';
import { INTEGRAL_FORMULAS, type IntegralFormulaName } from './integrals.js';
import { stepLength, type Mesh } from './mesh.js';
import { temperedKernel } from './tempered-kernel.js';
import { Timeline } from './timeline.js';
import type { Weight } from './weights.js';

/** Of a tempered derivative whose formula interpolates u itself. See tempered-kernel.ts, and schemes/memory.ts. */
export interface TemperedKernel {
  /** The weights with no tempering. */
  readonly untempered: Weight;
  /** The weights of the decay of what was given at the start and in jumps: λ^(α−1) times a first derivative. */
  readonly ofDecay: Weight;
}

/** A sum over the past: at step n it is Σ factor(n, k)·entry[k] over k ≤ n. It takes one history. */
export class Convolution {
  /**
   * `remembers` is false if no weight reaches further back than one entry. The factors fade as e^(−tempering·age),
   * which the weights hold already if there is a `kernel`. They are 0 for entries whose middle is older than `window`.
   */
  constructor(
    readonly line: Timeline,
    readonly weight: Weight,
    readonly remembers: boolean,
    readonly tempering = 0,
    readonly window = Infinity,
    readonly kernel?: TemperedKernel,
  ) {}

  fading(step: number, entry: number): number {
    if (this.hasExpired(step, entry)) return 0;
    return this.tempering === 0 || this.kernel ? 1 : Math.exp(-this.tempering * this.line.gap(step, entry));
  }

  hasExpired(step: number, entry: number): boolean {
    if (this.window === Infinity || entry === step || !this.remembers) return false;
    const { mesh } = this.line;
    return mesh.elapsed(step + 1) - mesh.elapsed(entry) - stepLength(mesh, entry) / 2 > this.window;
  }

  factor(step: number, entry: number): number {
    return this.weight(step, entry) * this.fading(step, entry);
  }

  /** The share of u that tempering takes away in a step. */
  loss(step: number): number {
    return -Math.expm1(-this.tempering * stepLength(this.line.mesh, step));
  }
}

/** The choices that make the discretisation in time. */
export interface TimeMethod {
  readonly time: TimeFormulaName;
  readonly rl: IntegralFormulaName;
  /** The share of the new level, for the formula `theta`. */
  readonly theta: number;
  /** Whether `tempered` interpolates e^(λt)·u, as the published formulas do, rather than u. */
  readonly interpolatesScaled: boolean;
  /** How far back the memory reaches. */
  readonly window: number;
}

/** How far through each step the derivatives are taken. They must agree in that. */
export function fractionOf({ time, theta }: TimeMethod, [{ order }]: readonly TimeDerivative[]): number {
  return TIME_FORMULAS[time].fraction(order, theta);
}

/** The left side of an equation. Derivatives that differ only in their orders share a convolution. */
export function discretise(
  method: TimeMethod,
  derivatives: readonly TimeDerivative[],
  mesh: Mesh,
): Convolution[] {
  const kindOf = ({ tempering, isHadamard }: TimeDerivative): string => `${tempering} ${isHadamard}`;
  return [...new Set(derivatives.map(kindOf))].map((kind) => {
    const alike = derivatives.filter((derivative) => kindOf(derivative) === kind);
    const line = new Timeline(mesh, fractionOf(method, derivatives), alike[0].isHadamard);
    const { weights } = TIME_FORMULAS[method.time];
    const { tempering } = alike[0];
    const remembers = alike.some(({ order }) => order < 1);
    const total = (weightOf: (order: number) => Weight): Weight => {
      const parts = alike.map(({ order, coefficient }) => ({ coefficient, weight: weightOf(order) }));
      return (step, entry, later) => {
        let sum = 0;
        for (const { coefficient, weight } of parts) sum += coefficient * weight(step, entry, later);
        return sum;
      };
    };
    const untempered = total((order) => weights(order, line));
    if (tempering === 0 || method.interpolatesScaled)
      return new Convolution(line, untempered, remembers, tempering, method.window);
    const slope = weights(1, line);
    const ofDecay = total((order) => (step, entry) => tempering ** (order - 1) * slope(step, entry));
    const weight = total((order) => weights(order, line, temperedKernel(order, tempering)));
    return new Convolution(line, weight, remembers, tempering, method.window, { untempered, ofDecay });
  });
}

/** An rl term as dJ/dt: see integrals.ts. */
export interface DiscreteRl {
  readonly integral: Convolution;
  /** The factor of the operand's very first value in J at a level, if it has any. */
  readonly ofStart: ((level: number) => number) | undefined;
  /** dJ/dt at a step is Σ slope(step, k)·(J[k + 1] − J[k]), over that step and the one before. */
  readonly slope: Weight;
}

export function discretiseRl(method: TimeMethod, order: number, mesh: Mesh, theta: number): DiscreteRl {
  const formula = INTEGRAL_FORMULAS[method.rl];
  const line = new Timeline(mesh);
  const window = order > 0 ? method.window : Infinity;
  const integral = new Convolution(line, formula.weights(order, line), true, 0, window);
  const ofStart = theta > 0 ? formula.ofStart?.(order, line, theta) : undefined;
  // J is differenced as dt(u) is. So dt(u) = rl(y, order) gives u − u[0] = J, however rough the two are at the start.
  const slope = TIME_FORMULAS[formula.isConvolution ? 'euler' : method.time].weights(1, line);
  return {
    integral,
    ofStart: ofStart && ((level) => (level > 0 && integral.hasExpired(level - 1, 0) ? 0 : ofStart(level))),
    slope,
  };
}
