import type { FieldValues } from '../backend.js';
import { prepareAssignment } from '../cpu/assign.js';
import type { CpuField } from '../cpu/field.js';
import { variablesOf } from '../equation/expression.js';
import { valueOf } from '../equation/leaves.js';
import { lower } from '../equation/lower.js';
import { constant, minus, sum, times } from '../equation/tree.js';
import { ProblemError, rounded, SolveError } from '../errors.js';
import { LIMITS } from '../problem/limits.js';
import type { Model } from '../problem/model.js';
import { interior } from '../space/grid.js';
import { maxNorm } from '../space/norms.js';
import { decayRates } from '../space/second-difference.js';
import { discretise } from '../time/formulas.js';
import { gradedMesh, longestStep, stepLength } from '../time/mesh.js';

/*
 * A term that is taken from old levels goes unstable through the sawtooth u[n] = (−1)^n. Its discrete derivative is
 * 2·Σ_j (−1)^j·weight(n, n − j) times u, and the step is stable while that exceeds the term's rate of decay.
 */

const TERMS = 64;

/** The sawtooth's derivative, for equal steps of the given length. */
function sawtoothRate({ method, equation }: Model, length: number): number {
  const steps = TERMS + 4;
  const { weight } = discretise(method.time, equation.derivatives, gradedMesh(0, steps * length, steps, 1));
  let total = 0;
  for (let j = 0; j < TERMS + 2; j++) {
    // The series alternates and converges slowly; these last two factors are Euler's acceleration of its tail.
    const taper = j < TERMS ? 1 : j === TERMS ? 3 / 4 : 1 / 4;
    total += (-1) ** j * taper * weight(steps - 1, steps - 1 - j);
  }
  return 2 * total;
}

/** The longest stable step that is shorter than `unstable`, by bisection of its logarithm. */
function longestStableStep(model: Model, decayRate: number, unstable: number): number {
  let [low, high] = [unstable * 1e-100, unstable];
  for (let round = 0; round < 60; round++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (sawtoothRate(model, middle) >= decayRate) low = middle;
    else high = middle;
  }
  return low;
}

/** Refuses an explicit run whose longest step would amplify the finest mode of the grid. */
export function checkExplicitBound(model: Model): void {
  const { grid, equation, mesh } = model;
  const { fastest } = decayRates(grid, equation.diffusivity);
  const longest = longestStep(mesh);
  if (sawtoothRate(model, longest) >= fastest) return;
  const bound = longestStableStep(model, fastest, longest);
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

/** −∂f/∂u at each interior node at the end of the run, by a one-sided difference of width `nudge`. */
function reactionDecayRates({ equation, grid, mesh }: Model, u: FieldValues, nudge: number): Float64Array {
  const rates = { label: 'rates', values: Float64Array.from(u) };
  const [at, above] = [0, nudge].map((shift) =>
    lower<CpuField>(equation.forcing, grid, {
      time: () => mesh.end,
      unknown: sum(valueOf(rates), constant(shift)),
    }),
  );
  const slope = times(constant(1 / nudge), minus(at, above));
  prepareAssignment(grid, { label: 'rates', region: interior(grid), set: [[rates, slope]] })();
  return rates.values;
}

/** A last increment is wild if, kept up for the whole run, it would carry u across its range this many times. */
const WILD = 4;

/**
 * An unstable reaction need not overflow: it may settle into a sawtooth that looks like an answer. This throws if, at
 * the end of the run, some node both breaks the stability bound and changes wildly. Either alone can be harmless.
 */
export async function checkReactionSettled(
  model: Model,
  u: FieldValues,
  readIncrement: () => Promise<FieldValues>,
): Promise<void> {
  const { equation, grid, mesh, method } = model;
  const size = maxNorm(u);
  if (!variablesOf(equation.forcing).has('u') || size === 0) return;
  const length = stepLength(mesh, mesh.steps - 1);
  const wild = (WILD * size * length) / (mesh.end - mesh.start);
  const increment = await readIncrement();
  if (maxNorm(increment) <= wild) return;

  const { slowest, fastest } = decayRates(grid, equation.diffusivity);
  const { fraction } = discretise(method.time, equation.derivatives, mesh);
  const theta = method.step === 'explicit' ? 0 : fraction;
  // Implicit diffusion steadies the sawtooth, explicit diffusion drives it, and extrapolation magnifies the reaction.
  const diffusion = (2 * theta - 1) * (theta === 0 ? fastest : slowest);
  const bound =
    (sawtoothRate(model, length) + diffusion) / (method.reaction === 'lagged' ? 1 : 1 + 2 * theta);
  // A sawtooth may be stiff at only one of its two levels.
  const levels = [u, u.map((value, node) => value - increment[node])];
  const rate = levels
    .map((level) => reactionDecayRates(model, level, 1e-6 * size))
    .map((rates) => rates.find((value, node) => value > bound && Math.abs(increment[node]) > wild))
    .find((value) => value !== undefined);
  if (rate === undefined) return;
  throw new SolveError(
    'UnstableError',
    `the reaction is too stiff for these steps: at t = ${rounded(mesh.end)} it decays at the rate ${rounded(rate)}, ` +
      `but they are stable only up to ${rounded(bound)}; take more steps` +
      (theta > 0 && method.reaction !== 'lagged'
        ? ', or set method.reaction to lagged, which bears about three times the rate'
        : ''),
  );
}
