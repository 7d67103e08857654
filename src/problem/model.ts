import { readEquation, type Equation } from '../equation/equation.js';
import { substitute, type Expression } from '../equation/expression.js';
import { Scope, variables, type Variables } from '../equation/scope.js';
import { ProblemError } from '../errors.js';
import { axesOf, sidePosition, sideRegion, sidesOf, type Grid, type Region } from '../space/grid.js';
import { TIME_FORMULAS } from '../time/formulas.js';
import type { Mesh } from '../time/mesh.js';
import { readGrid } from './grid.js';
import { readMesh } from './mesh.js';
import { checkShape, type Problem } from './schema.js';

export type Method = Readonly<Required<NonNullable<Problem['method']>>>;

/** Dirichlet data on one side. The coordinate across the side is filled in. */
export interface BoundarySide {
  readonly key: string;
  readonly region: Region;
  readonly value: Expression;
}

/** A problem after all checks, with its defaults filled in and its text parsed. */
export interface Model {
  readonly equation: Equation;
  readonly grid: Grid;
  readonly mesh: Mesh;
  readonly initial: Expression;
  readonly boundary: readonly BoundarySide[];
  readonly method: Method;
  readonly exact: Expression | undefined;
}

function readBoundary({ boundary }: Problem, grid: Grid, scope: Scope, allowed: Variables): BoundarySide[] {
  const perSide = typeof boundary === 'object';
  const stray = (['bottom', 'top'] as const).find((side) => perSide && boundary[side] !== undefined);
  if (stray && !sidesOf(grid).includes(stray)) {
    throw new ProblemError(`boundary.${stray}`, 'a 1D problem has only a left and a right side');
  }
  return sidesOf(grid).map((side) => {
    const [given, key] = perSide ? [boundary[side], `boundary.${side}`] : [boundary, 'boundary'];
    if (given === undefined)
      throw new ProblemError(key, 'missing; a 2D problem needs a value on all four sides');
    if (given === 'periodic')
      throw new ProblemError(key, 'this version has Dirichlet values only: a number or an expression');
    const value = substitute(scope.expression(given, key, allowed), sidePosition(grid, side));
    return { key, region: sideRegion(grid, side), value };
  });
}

function readMethod({ method = {} }: Problem, { derivatives }: Equation): Method {
  const { time = 'l1-2', step = 'implicit', reaction = 'extrapolated', history = 'compressed' } = method;
  if (new Set(derivatives.map(({ order }) => TIME_FORMULAS[time].fraction(order))).size > 1) {
    throw new ProblemError(
      'method.time',
      `${time} takes one order in time, but the equation has several; use l1-2 or l1`,
    );
  }
  return { time, step, reaction, history };
}

/** Checks a problem from any source, and throws a ProblemError at its first fault. */
export function buildModel(input: unknown): Model {
  const problem = checkShape(input);
  const scope = new Scope(problem.parameters ?? {});
  const grid = readGrid(problem, scope);
  const equation = readEquation(problem.equation, scope, axesOf(grid));
  const spaceAndTime = variables(...axesOf(grid), 't');
  return {
    equation,
    grid,
    mesh: readMesh(problem, scope),
    initial: scope.expression(problem.initial, 'initial', spaceAndTime),
    boundary: readBoundary(problem, grid, scope, spaceAndTime),
    method: readMethod(problem, equation),
    exact: problem.exact === undefined ? undefined : scope.expression(problem.exact, 'exact', spaceAndTime),
  };
}
