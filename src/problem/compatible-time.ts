// Which time formulas, meshes and steps can work together, and with which equations.
import type { Equation } from '../equation/equation.js';
import { ProblemError } from '../errors.js';
import { axesOf } from '../space/grid.js';
import { TIME_FORMULAS } from '../time/formulas.js';
import { INTEGRAL_FORMULAS } from '../time/integrals.js';
import { hasEqualSteps, longestStep, type Mesh } from '../time/mesh.js';
import { denominatorsOf } from './denominators.js';
import { isCompact, isSplit, type Method } from './method.js';
import type { Model, Unknown } from './model.js';
import type { Problem } from './schema.js';

/** The setting that needs equal steps, if any does. */
export function whatNeedsEqualSteps(
  problem: Problem,
  method: Method,
  equations: readonly Equation[],
): string | undefined {
  if (TIME_FORMULAS[method.time].needsEqualSteps) return `method.time: ${method.time}`;
  const hasRl = method.time === 'trapezoid' || equations.some(({ rl }) => rl.length > 0);
  if (hasRl && INTEGRAL_FORMULAS[method.rl].isConvolution) return `method.rl: ${method.rl}`;
  return denominatorsOf(problem).time === undefined ? undefined : 'method.denominators';
}

export function checkEqualSteps(mesh: Mesh, neededBy: string | undefined): void {
  if (neededBy && !hasEqualSteps(mesh))
    throw new ProblemError('time.mesh', `${neededBy} needs equal steps; set time.mesh to uniform`);
}

function fractionCount({ time, theta }: Method, derivatives: Equation['derivatives']): number {
  return new Set(derivatives.map(({ order }) => TIME_FORMULAS[time].fraction(order, theta))).size;
}

function checkFormula({ method, mesh }: Model, { derivatives, rl }: Unknown): void {
  const { time, step } = method;
  const formula = TIME_FORMULAS[time];
  const refuse = (reason: string): never => {
    throw new ProblemError('method.time', `${time} ${reason}`);
  };
  if (derivatives.some(({ isHadamard }) => isHadamard)) {
    if (mesh.start <= 0) {
      throw new ProblemError(
        'time.start',
        `hadamard measures time as log(t/start), so the start must be above 0, such as 1, but is ${mesh.start}`,
      );
    }
    if (formula.needsEqualSteps)
      refuse('needs equal steps, which hadamard does not have in log t; use l1-2, l1 or l2-1sigma');
  }
  if (formula.isClassical && derivatives.some(({ order }) => order < 1))
    refuse(
      'is for time derivatives of order 1; for lower ones, l1 is like euler, and l2-1sigma like crank-nicolson',
    );
  if (fractionCount(method, derivatives) > 1)
    refuse('takes one order in time, but an equation has several; use l1-2 or l1');
  if (time === 'trapezoid' && step === 'explicit') refuse('is implicit; for an explicit step use l1');

  const isAtTheEnd = step !== 'explicit' && formula.fraction(derivatives[0].order, method.theta) === 1;
  if (rl.length > 0 && INTEGRAL_FORMULAS[method.rl].needsLevels && !isAtTheEnd) {
    throw new ProblemError(
      'method.rl',
      `${method.rl} needs the equation at the end of each step, where this method does not impose it; use rectangle, grunwald or lubich`,
    );
  }
}

function checkSplitting({ method, givenLevels }: Model, { rl }: Unknown): void {
  const { step, time } = method;
  const refuse = (reason: string): never => {
    throw new ProblemError('method.step', `${step} ${reason}`);
  };
  if (step === 'peaceman-rachford' && time !== 'crank-nicolson')
    refuse(`is a form of crank-nicolson, but method.time is ${time}; use adi or factored-increment`);
  if (rl.length > 0 && (step === 'lod' || (step === 'factored' && time !== 'crank-nicolson')))
    refuse('adds an error to each step that rl terms and the trapezoid sum up without bound; use adi');
  if (step !== 'lod') return;
  if (!['l1', 'euler', 'grunwald'].includes(time))
    refuse(`is known to be stable with l1, euler and grunwald, but not with ${time}`);
  if (isCompact(method))
    refuse(`has no boundary values for its half levels that ${method.stencil} could use; use adi`);
  if (givenLevels > 0) refuse('remembers half levels, which time.given does not give');
}

function checkAdaptivity({ method, givenLevels }: Model): void {
  if (method.step === 'explicit' || method.theta < 1 / 2)
    throw new ProblemError(
      'time.mesh',
      'adaptive steps would pass the stability bound of this step; use an implicit one',
    );
  if (method.history !== 'compressed') {
    throw new ProblemError(
      'method.history',
      'with adaptive steps nothing bounds the number of fields that this would hold; use compressed',
    );
  }
  if (givenLevels > 0)
    throw new ProblemError('time.given', 'an adaptive mesh has no levels that are known beforehand');
}

/** The refusal of an implicit reaction, if the rest of the method does not allow one. */
export function againstImplicitReaction({ method, grid, unknowns }: Model): ProblemError | undefined {
  if (method.step === 'explicit' || (isSplit(method) && axesOf(grid).length > 1)) {
    return new ProblemError(
      'method.reaction',
      `an implicit reaction needs the implicit step, but method.step is ${method.step}`,
    );
  }
  if (
    fractionCount(
      method,
      unknowns.flatMap(({ derivatives }) => derivatives),
    ) === 1
  )
    return undefined;
  return new ProblemError(
    'method.time',
    `an implicit reaction needs all equations at one time, which ${method.time} gives only to equal orders; use l1-2 or l1`,
  );
}

export function checkTimeStepping(model: Model): void {
  const { method, mesh, rule } = model;
  for (const unknown of model.unknowns) {
    checkFormula(model, unknown);
    if (axesOf(model.grid).length > 1) checkSplitting(model, unknown);
  }
  if (rule) checkAdaptivity(model);
  if (mesh.end === Infinity && method.history === 'full')
    throw new ProblemError('method.history', 'a run with no end cannot keep a full history; use compressed');
  const refusal = againstImplicitReaction(model);
  if (refusal && method.reaction === 'implicit') throw refusal;
  if (method.history === 'window' && method.window < longestStep(mesh) / 2)
    throw new ProblemError(
      'method.history.window',
      `it holds no step, as the longest is ${longestStep(mesh)}; lengthen it`,
    );
}
