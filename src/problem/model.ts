import { expressionsOf, readEquations, type Equation } from '../equation/equation.js';
import type { Expression, NodeData } from '../equation/expression.js';
import { Scope, variables } from '../equation/scope.js';
import { axesOf, type AxisName, type Grid } from '../space/grid.js';
import { fractionOf } from '../time/convolution.js';
import { AdaptiveMesh, type Mesh } from '../time/mesh.js';
import { readStepRule, type StepRule } from './adaptivity.js';
import { periodicAxes, readBoundary, sideExpressions, type Boundary } from './boundary.js';
import { checkCompatibility } from './compatibility.js';
import { againstImplicitReaction, checkEqualSteps, whatNeedsEqualSteps } from './compatible-time.js';
import { withDenominators } from './denominators.js';
import { readGrid } from './grid.js';
import { integralForm } from './integral-form.js';
import { jumpTimes, readJumps, type Jump } from './jumps.js';
import { LIMITS } from './limits.js';
import { readFixedMesh, readSpan } from './mesh.js';
import { readMethod, type Method } from './method.js';
import { readCount } from './numbers.js';
import { checkShape, isMapping, type Problem } from './schema.js';
import { share, type Keyed } from './sharing.js';
import { Switches } from '../time/switches.js';
import { readExteriors, withExterior } from './exterior.js';
import { layerTime, withRestRate } from './rest-rate.js';
import { equals } from '../equation/tree.js';

export interface Unknown extends Equation {
  /** The left side has this times u besides its convolutions. */
  readonly restRate: number;
  readonly initial: Keyed;
  readonly boundary: Boundary;
  readonly exact: Keyed | undefined;
}

/** What a run keeps from its beginning, when it goes on from a checkpoint or with other parameters. */
export interface Origin {
  /** The times for which a graded mesh was laid out. */
  readonly breaks?: readonly number[];
  /** Such a run only samples its switches, is graded in t, and has the published formulas for `tempered`. */
  readonly isFormat1?: boolean;
}

/** A problem after all checks of its form, with its defaults filled in and its text parsed. */
export interface Model {
  readonly unknowns: readonly Unknown[];
  readonly grid: Grid;
  /** It learns of jumps and adaptive steps as the run goes, so a model serves one run only. */
  readonly mesh: Mesh;
  readonly rule: StepRule | undefined;
  /** This many levels after the start are taken from the initial data. */
  readonly givenLevels: number;
  readonly jumps: readonly Jump[];
  readonly switches: Switches;
  /** The time in which the solution changes for good after the start or a jump: see `layerTime`. */
  readonly layer: number;
  readonly method: Method;
  readonly origin: Origin;
  /** Every `delta` in the problem's expressions, with its axis. */
  readonly deltas: ReadonlyMap<Expression, AxisName>;
  /** The data that comes from buffers of the caller's. */
  readonly linked: readonly NodeData[];
}

/** The share of the new level in an equation's right side. */
export function thetaOf(method: Method, { derivatives }: Equation): number {
  return method.step === 'explicit' ? 0 : fractionOf(method, derivatives);
}

export function hasMemory({ derivatives, rl }: Equation): boolean {
  return derivatives.some(({ order }) => order < 1) || rl.some(({ order }) => order > 0);
}

/** Checks a problem from any source, and throws a ProblemError at its first fault. */
export function buildModel(input: unknown, past: Origin = {}): Model {
  const problem = checkShape(input);
  const { equation, boundary, parameters = {} } = problem;
  const grid = readGrid(problem, new Scope(parameters));
  const deltas = new Map<Expression, AxisName>();
  const scope = new Scope(parameters, { grid, periodic: periodicAxes(boundary), deltas });
  const texts =
    typeof equation === 'string'
      ? [['equation', equation] as const]
      : equation.map((text, index) => [`equation[${index}]`, text] as const);
  const { equations, allowed } = readEquations(texts, scope, axesOf(grid));
  const names = equations.map(({ name }) => name);
  const inValues = variables(...axesOf(grid), 't');

  const expressions = (given: Problem['initial'], key: string): Keyed[] =>
    share(given, key, names).map(([value, ownKey]) => ({
      key: ownKey,
      value: scope.expression(value, ownKey, inValues),
    }));
  const initials = expressions(problem.initial, 'initial');
  const exacts = problem.exact === undefined ? [] : expressions(problem.exact, 'exact');
  const isKeyed = isMapping(boundary) && names.some((name) => Object.hasOwn(boundary, name));
  const exteriors = readExteriors(problem, names, scope, inValues);
  const boundaries = share<unknown>(boundary, 'boundary', names, { isKeyed }).map(([given, key], index) =>
    withExterior(
      readBoundary(given, key, { grid, scope, inValues, inDerivatives: allowed }),
      exteriors[index],
      equations[index],
      grid,
    ),
  );

  const method = readMethod(problem, scope, past.isFormat1);
  const { start, end } = readSpan(problem, scope);
  const jumps = readJumps(problem, { scope, allowed: inValues, names, start, end });
  const switched = past.isFormat1
    ? []
    : [...equations.flatMap(expressionsOf), ...boundaries.flatMap(sideExpressions)];
  const switches = new Switches(switched, { start, end });
  const breaks = end === Infinity ? [] : switches.joinedWith(jumpTimes(jumps));
  const isLogarithmic =
    !past.isFormat1 &&
    start > 0 &&
    equations.some(({ derivatives }) => derivatives.some(({ isHadamard }) => isHadamard));
  const isGiven = jumps.length > 0 || initials.some(({ value }) => !equals(value, 0));
  const layer = isGiven ? layerTime(equations, method) : Infinity;
  const origin = { breaks, ...past };
  const rule = readStepRule(problem, { start, end, isLogarithmic }, grid, scope);
  const equalStepsFor = whatNeedsEqualSteps(problem, method, equations);
  const mesh = rule
    ? new AdaptiveMesh(start, end, breaks, rule.shortest)
    : readFixedMesh(problem, scope, {
        start,
        end,
        jumpTimes: jumpTimes(jumps),
        breaks: origin.breaks,
        equalSteps: !!equalStepsFor,
        hasMemory: equations.some(hasMemory),
        layer,
        isFormat1: past.isFormat1,
        isLogarithmic,
      });
  checkEqualSteps(mesh, equalStepsFor);
  const givenLevels = readCount(problem.time.given ?? 0, 'time.given', scope, [
    0,
    Math.min(mesh.steps, LIMITS.steps),
  ]);

  const unknowns = equations.map((written, index) => ({
    ...withRestRate(
      withDenominators(
        method.time === 'trapezoid' ? integralForm(written) : written,
        problem,
        scope,
        grid,
        mesh,
      ),
      index,
      method,
    ),
    initial: initials[index],
    boundary: boundaries[index],
    exact: exacts.at(index),
  }));
  const model = {
    unknowns,
    grid,
    mesh,
    rule,
    givenLevels,
    jumps,
    switches,
    layer,
    method,
    origin,
    deltas,
    linked: scope.linked,
  };
  checkCompatibility(model);
  // Below θ = ½ the step has a bound of its own, which an implicit reaction would not lift.
  const staysExplicit =
    method.reaction === 'auto' && (method.theta < 1 / 2 || againstImplicitReaction(model));
  return staysExplicit ? { ...model, method: { ...method, reaction: 'extrapolated' } } : model;
}
