import { FUNCTIONS } from './functions.js';
import { apply, constant, type Tree } from './tree.js';

/** A number stands for the unknown of the equation at that place in the system. */
export type VariableName = 'x' | 'y' | 't' | number;

export interface Variable {
  readonly kind: 'variable';
  readonly name: VariableName;
}

/** A user's expression with its parameters filled in. */
export type Expression = Tree<Variable>;

export type Point = Readonly<Partial<Record<VariableName, number>>>;

export function variablesOf(expression: Expression, found = new Set<VariableName>()): Set<VariableName> {
  if (expression.kind === 'variable') found.add(expression.name);
  if (expression.kind === 'apply') for (const arg of expression.args) variablesOf(arg, found);
  return found;
}

export function hasUnknowns(...expressions: Expression[]): boolean {
  return expressions.some((expression) =>
    [...variablesOf(expression)].some((name) => typeof name === 'number'),
  );
}

/** The value in float64. `point` must hold every variable of the expression. */
export function evaluate(expression: Expression, point: Point): number {
  if (expression.kind === 'constant') return expression.value;
  if (expression.kind === 'variable') return point[expression.name] ?? NaN;
  return FUNCTIONS[expression.name](...expression.args.map((arg) => evaluate(arg, point)));
}

/** Fixes the variables that `point` holds, and leaves the others. */
export function substitute(expression: Expression, point: Point): Expression {
  if (expression.kind === 'apply') {
    return apply(expression.name, ...expression.args.map((arg) => substitute(arg, point)));
  }
  const value = expression.kind === 'variable' ? point[expression.name] : undefined;
  return value === undefined ? expression : constant(value);
}
