import type { TimeDerivative } from '../equation/equation.js';
import { caputoKernel, type MemoryKernel } from './kernel.js';
import { stepLength, type Mesh } from './mesh.js';

/**
 * The factor of the increment u[entry + 1] − u[entry] in the derivative that `step` uses; entry ≤ step. An entry older
 * than step − 1 has a weight that depends on the time alone, and `later` asks for it that much after the step's own time.
 */
export type Weight = (step: number, entry: number, later?: number) => number;

export interface TimeFormula {
  /** The order of convergence in time, on solutions that are smooth in time. */
  accuracy(order: number): number;
  /** How far through each step the equation is imposed. */
  fraction(order: number): number;
  weight(kernel: MemoryKernel, mesh: Mesh, fraction: number): Weight;
}

/** u is linear on each interval. It keeps signs, and is stable on every mesh. */
const L1: TimeFormula = {
  accuracy: (order) => 2 - order,
  fraction: () => 1,
  weight:
    (kernel, mesh) =>
    (step, entry, later = 0) =>
      kernel.mean(mesh.elapsed[step + 1] - mesh.elapsed[entry + 1] + later, stepLength(mesh, entry)),
};

/**
 * u on each interval but the first is the parabola through its ends and the level before. It damps stiff modes, but
 * may undershoot in the first steps. At order 1 it is BDF2.
 */
const L12: TimeFormula = {
  accuracy: (order) => 3 - order,
  fraction: () => 1,
  weight(kernel, mesh) {
    const { elapsed } = mesh;
    const linear = L1.weight(kernel, mesh, 1);
    /** The factor of (slope on interval k) − (slope on interval k − 1). */
    const bend = (step: number, k: number, later: number): number => {
      if (k === 0 || k > step) return 0;
      const length = stepLength(mesh, k);
      return (
        (kernel.tilt(elapsed[step + 1] - elapsed[k + 1] + later, length) * length) /
        (elapsed[k + 1] - elapsed[k - 1])
      );
    };
    return (step, entry, later = 0) =>
      linear(step, entry, later) +
      (bend(step, entry, later) - bend(step, entry + 1, later)) / stepLength(mesh, entry);
  },
};

/**
 * Alikhanov's formula, imposed at σ = 1 − order/2 of the step: u on each past interval is the parabola through its
 * ends and the level after. At order 1 it is Crank-Nicolson, and near it stiff modes ring.
 */
const L21_SIGMA: TimeFormula = {
  // The derivative is of order 3 − order, but the right side is interpolated linearly to σ.
  accuracy: () => 2,
  fraction: (order) => 1 - order / 2,
  weight(kernel, mesh, sigma) {
    const { elapsed } = mesh;
    const gap = (step: number, k: number): number =>
      elapsed[step] - elapsed[k + 1] + sigma * stepLength(mesh, step);
    /** The factor of (slope on interval k + 1) − (slope on interval k). */
    const bend = (step: number, k: number, later: number): number => {
      if (k < 0 || k >= step) return 0;
      const length = stepLength(mesh, k);
      return (kernel.tilt(gap(step, k) + later, length) * length) / (elapsed[k + 2] - elapsed[k]);
    };
    return (step, entry, later = 0) => {
      const length = stepLength(mesh, entry);
      const linear =
        entry < step ? kernel.mean(gap(step, entry) + later, length) : sigma * kernel.mean(0, sigma * length);
      return linear + (bend(step, entry - 1, later) - bend(step, entry, later)) / length;
    };
  },
};

export const TIME_FORMULAS = { 'l1-2': L12, l1: L1, 'l2-1sigma': L21_SIGMA } as const;
export type TimeFormulaName = keyof typeof TIME_FORMULAS;

/** The left side of the equation on a mesh: at step n it is Σ weight(n, k)·(u[k + 1] − u[k]) over k ≤ n. */
export interface DiscreteDerivative {
  readonly mesh: Mesh;
  readonly weight: Weight;
  readonly fraction: number;
  /** False when every order is 1, so that no weight reaches further back than one entry. */
  readonly remembers: boolean;
}

/** The derivatives must agree in their `fraction`. */
export function discretise(
  name: TimeFormulaName,
  derivatives: readonly TimeDerivative[],
  mesh: Mesh,
): DiscreteDerivative {
  const formula = TIME_FORMULAS[name];
  const fraction = formula.fraction(derivatives[0].order);
  const parts = derivatives.map(({ order, coefficient }) => ({
    coefficient,
    weight: formula.weight(caputoKernel(order), mesh, fraction),
  }));
  return {
    mesh,
    fraction,
    remembers: derivatives.some(({ order }) => order < 1),
    weight(step, entry, later) {
      let total = 0;
      for (const { coefficient, weight } of parts) total += coefficient * weight(step, entry, later);
      return total;
    },
  };
}
