import type { FieldValues } from '../backend.js';
import { sample } from '../cpu/sample.js';
import { derivative } from '../equation/derivative.js';
import { dampingSign } from '../equation/operators.js';
import { constant, equals, negative, sum, times } from '../equation/tree.js';
import { ProblemError, rounded, SolveError } from '../errors.js';
import { LIMITS } from '../problem/limits.js';
import type { Model, Unknown } from '../problem/model.js';
import type { AxisName } from '../space/grid.js';
import { maxNorm } from '../space/norms.js';
import { symbolOf } from '../space/stencils.js';
import { discretise } from '../time/formulas.js';
import { gradedMesh, longestStep, stepLength } from '../time/mesh.js';
import { basisFor } from '../transform/maps.js';

/*
 * A term that is taken from old levels goes unstable through the sawtooth u[n] = (−1)^n. Its discrete derivative is
 * 2·Σ_j (−1)^j·weight(n, n − j) times u, and the step is stable while that exceeds the term's rate of decay.
 */

const TERMS = 64;

/** The sawtooth's derivative, for equal steps of the given length. */
function sawtoothRate({ method }: Model, { derivatives }: Unknown, length: number): number {
  const steps = TERMS + 4;
  const { weight } = discretise(method.time, derivatives, gradedMesh(0, steps * length, steps, 1));
  let total = 0;
  for (let j = 0; j < TERMS + 2; j++) {
    // The series alternates and converges slowly; these last two factors are Euler's acceleration of its tail.
    const taper = j < TERMS ? 1 : j === TERMS ? 3 / 4 : 1 / 4;
    total += (-1) ** j * taper * weight(steps - 1, steps - 1 - j);
  }
  return 2 * total;
}

/** The longest stable step that is shorter than `unstable`, by bisection of its logarithm. */
function longestStableStep(model: Model, unknown: Unknown, decayRate: number, unstable: number): number {
  let [low, high] = [unstable * 1e-100, unstable];
  for (let round = 0; round < 60; round++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (sawtoothRate(model, unknown, middle) >= decayRate) low = middle;
    else high = middle;
  }
  return low;
}

/** At each node, the rate at which the grid's smoothest or roughest mode would decay, were the factors everywhere as there. */
function decayRates(
  { grid, method }: Model,
  { terms, boundary }: Unknown,
  mode: 'smoothest' | 'roughest',
  t: number,
  unknowns: readonly FieldValues[],
): Float64Array {
  const angle = (axis: AxisName): number => {
    const [first, end] = boundary.region[axis];
    const isPeriodic = boundary.ends[axis] === 'periodic';
    return basisFor(grid[axis].intervals, boundary.ends[axis]).angle(
      mode === 'smoothest' ? first : isPeriodic ? end >> 1 : end - 1,
    );
  };
  const rates = terms
    .filter(({ operator }) => dampingSign(operator) !== 0)
    .map(({ operator, coefficient, inner }) => {
      const [growth] = symbolOf(operator, method.space, grid)({ x: angle('x'), y: angle('y') });
      return times(constant(-growth), times(coefficient, inner));
    });
  return sample(sum(...rates), grid, boundary.region, { t, unknowns });
}

/** Refuses an explicit run whose longest step would amplify the finest mode of the grid. */
export function checkExplicitBound(model: Model, initial: readonly FieldValues[]): void {
  const { mesh, unknowns } = model;
  const longest = longestStep(mesh);
  const bounds = unknowns.map((unknown) => {
    const moments = [mesh.start, (mesh.start + mesh.end) / 2, mesh.end];
    const fastest = Math.max(
      ...moments.map((t) => maxNorm(decayRates(model, unknown, 'roughest', t, initial))),
    );
    return sawtoothRate(model, unknown, longest) < fastest
      ? longestStableStep(model, unknown, fastest, longest)
      : Infinity;
  });
  const bound = Math.min(...bounds);
  if (bound === Infinity) return;
  const steps = Math.ceil((mesh.end - mesh.start) / bound);
  const remedy =
    steps <= LIMITS.steps
      ? `take ${steps} steps with time.mesh: uniform, or set method.step to implicit`
      : `that would take ${rounded(steps)} steps, so set method.step to implicit`;
  throw new ProblemError(
    'time.steps',
    `the explicit step is unstable: its bound on this grid is ${rounded(bound)}, but the longest step is ${rounded(longest)}; ${remedy}`,
  );
}

/** A last increment is wild if, kept up for the whole run, it would carry u across its range this many times. */
const WILD = 4;

/**
 * An unstable reaction need not overflow: it may settle into a sawtooth that looks like an answer. This throws if, at
 * the end of the run, some node both breaks the stability bound and changes wildly. Either alone can be harmless.
 */
export function checkReactionSettled(
  model: Model,
  fields: readonly FieldValues[],
  increments: readonly FieldValues[],
): void {
  const { grid, mesh, method } = model;
  const length = stepLength(mesh, mesh.steps - 1);
  model.unknowns.forEach((unknown, index) => {
    const increment = increments[index];
    const wild = (WILD * maxNorm(fields[index]) * length) / (mesh.end - mesh.start);
    const decay = negative(derivative(unknown.forcing, index));
    if (equals(decay, 0) || maxNorm(increment) <= wild) return;

    const theta =
      method.step === 'explicit' ? 0 : discretise(method.time, unknown.derivatives, mesh).fraction;
    const diffusion = decayRates(model, unknown, theta === 0 ? 'roughest' : 'smoothest', mesh.end, fields);
    const sawtooth = sawtoothRate(model, unknown, length);
    // Implicit diffusion steadies the sawtooth, explicit diffusion drives it, and extrapolation magnifies the reaction.
    const bound = (node: number): number =>
      (sawtooth + (2 * theta - 1) * diffusion[node]) / (method.reaction === 'lagged' ? 1 : 1 + 2 * theta);
    // A sawtooth may be stiff at only one of its two levels.
    for (const unknowns of [
      fields,
      fields.map((field, k) => field.map((value, node) => value - increments[k][node])),
    ]) {
      const rates = sample(decay, grid, unknown.boundary.region, { t: mesh.end, unknowns });
      const node = rates.findIndex((rate, at) => rate > bound(at) && Math.abs(increment[at]) > wild);
      if (node < 0) continue;
      throw new SolveError(
        'UnstableError',
        `the reaction of ${unknown.name} is too stiff for these steps: at t = ${rounded(mesh.end)} it decays at the rate ` +
          `${rounded(rates[node])}, but they are stable only up to ${rounded(bound(node))}; ` +
          'take more steps, or set method.reaction to implicit',
      );
    }
  });
}

/**
 * The bound on explicit steps knows nothing of drift or Robin sides. Whatever made the run unstable, the mode that has
 * taken over turns or grows by a good part of itself in each step: it cannot have grown out of rounding in N steps
 * at less than about 4/√N.
 */
export function checkExplicitSettled(
  { unknowns, mesh }: Model,
  fields: readonly FieldValues[],
  increments: readonly FieldValues[],
  initialSizes: readonly number[],
): void {
  unknowns.forEach(({ name }, index) => {
    const [size, change] = [maxNorm(fields[index]), maxNorm(increments[index])];
    if (size <= 2 * initialSizes[index] || change <= (size * WILD) / Math.sqrt(mesh.steps)) return;
    throw new SolveError(
      'UnstableError',
      `the explicit step is unstable: ${name} has grown to ${rounded(size)}, and the last step changed it by ` +
        `${rounded(change)}; take more steps, or set method.step to implicit`,
    );
  });
}
