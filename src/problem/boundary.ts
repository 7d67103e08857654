import { substitute, type Expression } from '../equation/expression.js';
import type { Scope, Variables } from '../equation/scope.js';
import { ProblemError } from '../errors.js';
import { openRange, type Ends, type Grid } from '../grid/grid.js';
import { AXES, axesOf, byAxis, extended, slice, type AxisName, type Region } from '../grid/shape.js';
import { didYouMean } from '../spelling.js';
import { isMapping, show } from './schema.js';
import { SIDES } from './sides.js';

const FORMS = 'a Dirichlet value, { derivative: value } or periodic';

/** The condition on one side, with the coordinate across the side filled in. */
export interface Side {
  readonly key: string;
  readonly axis: AxisName;
  readonly end: 0 | 1;
  /** The value of the unknown on a Dirichlet side, and its outward derivative on a Neumann one. */
  readonly value: Expression;
  /** The value beyond a Dirichlet side, where that is not the side's own. */
  readonly exterior?: Expression;
}

export interface Boundary {
  readonly ends: Readonly<Record<AxisName, Ends>>;
  /** The nodes that are solved for. */
  readonly region: Region;
  /** A corner belongs to a Dirichlet side before a Neumann one, and otherwise to that of the earlier axis. */
  readonly dirichlet: readonly (Side & { readonly region: Region })[];
  /** Robin sides are among these. */
  readonly neumann: readonly Side[];
  /** The key that sets each periodic axis. */
  readonly periodic: readonly { readonly key: string; readonly axis: AxisName }[];
}

export function sideExpressions({ dirichlet, neumann }: Boundary): Expression[] {
  return [...dirichlet, ...neumann].flatMap(({ value, exterior }) =>
    exterior ? [value, exterior] : [value],
  );
}

/** The boundary with each of its expressions changed. */
export function mapSides(boundary: Boundary, change: (part: Expression) => Expression): Boundary {
  const mapped = <Own extends Side>(side: Own): Own => ({
    ...side,
    value: change(side.value),
    exterior: side.exterior && change(side.exterior),
  });
  return { ...boundary, dirichlet: boundary.dirichlet.map(mapped), neumann: boundary.neumann.map(mapped) };
}

export interface BoundaryContext {
  readonly grid: Grid;
  readonly scope: Scope;
  /** What a Dirichlet value may use; a derivative may also use the unknowns. */
  readonly inValues: Variables;
  readonly inDerivatives: Variables;
}

/** The axes that some side calls periodic. Expressions need to know before `readBoundary` can check the conditions. */
export function periodicAxes(given: unknown, axes: readonly AxisName[], depth = 0): AxisName[] {
  if (!isMapping(given) || depth > 1) return given === 'periodic' ? [...axes] : [];
  return Object.entries(given).flatMap(([key, condition]) => {
    const own = axes.find((axis) => SIDES[axis].some((side) => side === key));
    return periodicAxes(condition, axes, depth + 1).filter((axis) => axis === (own ?? axis));
  });
}

/** What is given for each side of an axis, and under which key. */
function givenSides(given: unknown, key: string, grid: Grid, axis: AxisName): [unknown, string][] {
  if (!isMapping(given) || 'derivative' in given) return SIDES[axis].map(() => [given, key]);
  const sides: string[] = axesOf(grid).flatMap((name) => SIDES[name]);
  const stray = Object.keys(given).find((name) => !sides.includes(name));
  if (stray !== undefined) {
    throw new ProblemError(
      `${key}.${stray}`,
      `unknown key; ${didYouMean(stray, [...sides, 'derivative'])}in ${sides.length / 2}D the keys here are ${sides.join(', ')}, or derivative alone`,
    );
  }
  return SIDES[axis].map((side) => [given[side], `${key}.${side}`]);
}

function readCondition(
  given: unknown,
  key: string,
  { scope, inValues, inDerivatives }: BoundaryContext,
): { isNeumann: boolean; value: Expression } {
  const isNeumann = isMapping(given) && Object.keys(given).join() === 'derivative';
  const [value, valueKey] = isNeumann ? [given.derivative, `${key}.derivative`] : [given, key];
  if (typeof value !== 'string' && !Number.isFinite(value)) {
    const wanted = isNeumann
      ? 'a number or an expression'
      : `${FORMS}; a Robin condition is a derivative with the unknown in it`;
    const guess = isMapping(value) && !isNeumann ? didYouMean(Object.keys(value).join(), ['derivative']) : '';
    throw new ProblemError(
      valueKey,
      `${value === undefined ? 'missing' : `got ${show(value)}`}; ${guess}expected ${wanted}`,
    );
  }
  return {
    isNeumann,
    value: scope.expression(value as number | string, valueKey, isNeumann ? inDerivatives : inValues),
  };
}

export function readBoundary(given: unknown, key: string, context: BoundaryContext): Boundary {
  const { grid } = context;
  const ends = byAxis((): Ends => ['neumann', 'neumann']);
  const sides: (Side & { isNeumann: boolean })[] = [];
  const periodic: { key: string; axis: AxisName }[] = [];
  for (const axis of axesOf(grid)) {
    const pair = givenSides(given, key, grid, axis);
    const wrapping = pair.filter(([condition]) => condition === 'periodic');
    if (wrapping.length === 1)
      throw new ProblemError(wrapping[0][1], 'a side can be periodic only if the opposite one is too');
    if (wrapping.length === 2) {
      ends[axis] = 'periodic';
      periodic.push({ key: pair[0][1], axis });
      continue;
    }
    const [low, high] = ([0, 1] as const).map((end) => {
      const { isNeumann, value } = readCondition(...pair[end], context);
      const position = { [axis]: end === 0 ? grid[axis].start : grid[axis].end };
      return { key: pair[end][1], axis, end, isNeumann, value: substitute(value, position) };
    });
    ends[axis] = [low.isNeumann ? 'neumann' : 'dirichlet', high.isNeumann ? 'neumann' : 'dirichlet'];
    sides.push(low, high);
  }

  const region = byAxis((axis) => openRange(grid[axis], ends[axis]));
  const regionOf = ({ axis, end }: Side): Region =>
    slice(extended(region, grid, AXES.slice(AXES.indexOf(axis))), axis, end * grid[axis].intervals);
  const dirichlet = sides
    .filter(({ isNeumann }) => !isNeumann)
    .map((side) => ({ ...side, region: regionOf(side) }));
  return { ends, region, dirichlet, neumann: sides.filter(({ isNeumann }) => isNeumann), periodic };
}
