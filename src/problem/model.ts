import { readEquations, type Equation } from '../equation/equation.js';
import type { NodeData } from '../equation/expression.js';
import { Scope, variables } from '../equation/scope.js';
import { axesOf, type Grid } from '../space/grid.js';
import { fractionOf } from '../time/convolution.js';
import { AdaptiveMesh, type Mesh } from '../time/mesh.js';
import { readStepRule, type StepRule } from './adaptivity.js';
import { periodicAxes, readBoundary, type Boundary } from './boundary.js';
import { checkCompatibility } from './compatibility.js';
import { checkEqualSteps, whatNeedsEqualSteps } from './compatible-time.js';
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

export interface Unknown extends Equation {
  readonly initial: Keyed;
  readonly boundary: Boundary;
  readonly exact: Keyed | undefined;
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
  readonly method: Method;
  /** The data that comes from buffers of the caller's. */
  readonly linked: readonly NodeData[];
}

/** The share of the new level in an equation's right side. */
export function thetaOf(method: Method, { derivatives }: Equation): number {
  return method.step === 'explicit' ? 0 : fractionOf(method, derivatives);
}

/** Checks a problem from any source, and throws a ProblemError at its first fault. */
export function buildModel(input: unknown): Model {
  const problem = checkShape(input);
  const { equation, boundary, parameters = {} } = problem;
  const grid = readGrid(problem, new Scope(parameters));
  const scope = new Scope(parameters, { grid, periodic: periodicAxes(boundary) });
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
  const boundaries = share<unknown>(boundary, 'boundary', names, { isKeyed }).map(([given, key]) =>
    readBoundary(given, key, { grid, scope, inValues, inDerivatives: allowed }),
  );

  const method = readMethod(problem, scope);
  const { start, end } = readSpan(problem, scope);
  const jumps = readJumps(problem, { scope, allowed: inValues, names, start, end });
  const rule = readStepRule(problem, end - start, grid, scope);
  const equalStepsFor = whatNeedsEqualSteps(problem, method, equations);
  const mesh = rule
    ? new AdaptiveMesh(start, end, jumpTimes(jumps), rule.shortest)
    : readFixedMesh(problem, scope, { start, end, jumpTimes: jumpTimes(jumps), equalSteps: !!equalStepsFor });
  checkEqualSteps(mesh, equalStepsFor);
  const givenLevels = readCount(problem.time.given ?? 0, 'time.given', scope, [
    0,
    Math.min(mesh.steps, LIMITS.steps),
  ]);

  const unknowns = equations.map((written, index) => ({
    ...withDenominators(
      method.time === 'trapezoid' ? integralForm(written) : written,
      problem,
      scope,
      grid,
      mesh,
    ),
    initial: initials[index],
    boundary: boundaries[index],
    exact: exacts.at(index),
  }));
  const model = { unknowns, grid, mesh, rule, givenLevels, jumps, method, linked: scope.linked };
  checkCompatibility(model);
  return model;
}
