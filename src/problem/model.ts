import { readEquations, type Equation } from '../equation/equation.js';
import type { Expression } from '../equation/expression.js';
import { Scope, variables } from '../equation/scope.js';
import { ProblemError } from '../errors.js';
import { axesOf, type Grid } from '../space/grid.js';
import type { Mesh } from '../time/mesh.js';
import { readBoundary, type Boundary } from './boundary.js';
import { checkCompatibility } from './compatibility.js';
import { readCount } from './count.js';
import { readGrid } from './grid.js';
import { LIMITS } from './limits.js';
import { readMesh } from './mesh.js';
import { checkShape, isMapping, type Problem } from './schema.js';

type Choices = Omit<NonNullable<Problem['method']>, 'tolerance' | 'iterations'>;

export interface Method extends Readonly<Required<Choices>> {
  /** Where these are not set, the backend and the solver have defaults. */
  readonly tolerance?: number;
  readonly iterations?: number;
}

/** An expression, and the key that it came from. */
export interface Keyed {
  readonly key: string;
  readonly value: Expression;
}

export interface Unknown extends Equation {
  readonly initial: Keyed;
  readonly boundary: Boundary;
  readonly exact: Keyed | undefined;
}

/** A problem after all checks of its form, with its defaults filled in and its text parsed. */
export interface Model {
  readonly unknowns: readonly Unknown[];
  readonly grid: Grid;
  readonly mesh: Mesh;
  readonly method: Method;
}

function readMethod({ method = {} }: Problem, scope: Scope): Method {
  const {
    time = 'l1-2',
    space = 'centred',
    step = 'implicit',
    reaction = 'extrapolated',
    history = 'compressed',
  } = method;
  const tolerance =
    method.tolerance === undefined ? undefined : scope.number(method.tolerance, 'method.tolerance');
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1)) {
    throw new ProblemError('method.tolerance', `expected a number between 0 and 1, but got ${tolerance}`);
  }
  const iterations =
    method.iterations === undefined
      ? undefined
      : readCount(method.iterations, 'method.iterations', scope, [1, LIMITS.iterations]);
  return { time, space, step, reaction, history, tolerance, iterations };
}

/** Splits what a key gives among the unknowns: a mapping by their names, or else the same for all. */
function share<Given>(
  given: Given | Readonly<Record<string, Given>>,
  key: string,
  names: readonly string[],
  isKeyed = isMapping(given),
): [Given, string][] {
  if (!isKeyed) return names.map(() => [given as Given, key]);
  const byName = new Map(Object.entries(given as Record<string, Given>));
  const stray = [...byName.keys()].find((name) => !names.includes(name));
  if (stray !== undefined)
    throw new ProblemError(
      `${key}.${stray}`,
      `there is no such unknown; the equations have ${names.join(', ')}`,
    );
  return names.map((name) => {
    const value = byName.get(name);
    if (value === undefined) throw new ProblemError(`${key}.${name}`, 'missing; each unknown needs one');
    return [value, `${key}.${name}`];
  });
}

/** Checks a problem from any source, and throws a ProblemError at its first fault. */
export function buildModel(input: unknown): Model {
  const problem = checkShape(input);
  const { equation, boundary } = problem;
  const scope = new Scope(problem.parameters ?? {});
  const grid = readGrid(problem, scope);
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
  const boundaryIsKeyed = isMapping(boundary) && names.some((name) => Object.hasOwn(boundary, name));
  const boundaries = share<unknown>(boundary, 'boundary', names, boundaryIsKeyed).map(([given, key]) =>
    readBoundary(given, key, { grid, scope, inValues, inDerivatives: allowed }),
  );

  const unknowns = equations.map((own, index) => ({
    ...own,
    initial: initials[index],
    boundary: boundaries[index],
    exact: exacts.at(index),
  }));
  const model = { unknowns, grid, mesh: readMesh(problem, scope), method: readMethod(problem, scope) };
  checkCompatibility(model);
  return model;
}
