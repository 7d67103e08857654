import { FUNCTIONS } from './functions.js';
import { apply, constant, type Tree } from './tree.js';
import { valueRange } from '../space/norms.js';

/** A number stands for the unknown of the equation at that place in the system. */
export type VariableName = 'x' | 'y' | 't' | number;

export interface Variable {
  readonly kind: 'variable';
  readonly name: VariableName;
}

/** Something that is given as a value for each node. */
export class NodeData {
  readonly kind = 'data';

  constructor(
    readonly name: string,
    readonly values: Float64Array,
    /** A buffer of the caller's, which each step reads anew. `values` then holds what it had at the start. */
    readonly source?: object,
  ) {}

  /** The least and the greatest value. */
  get range(): readonly [number, number] {
    const { min, max } = valueRange(this.values);
    return [min, max];
  }

  /** Expressions are compared as JSON, for which the name will do. */
  toJSON(): string {
    return this.name;
  }
}

/** A number that a scheme sets anew for each step. It counts as depending on t. */
interface StepNumber {
  readonly kind: 'scalar';
  readonly value: () => number;
}

/** A user's expression with its parameters filled in. */
export type Expression = Tree<Variable | NodeData | StepNumber>;

export type Point = Readonly<Partial<Record<VariableName, number>>>;

export function variable(name: VariableName): Variable {
  return { kind: 'variable', name };
}

export function stepNumber(value: () => number): Expression {
  return { kind: 'scalar', value };
}

type Dependency = VariableName | 'data';

export function variablesOf(expression: Expression, found = new Set<Dependency>()): Set<Dependency> {
  if (expression.kind === 'variable') found.add(expression.name);
  if (expression.kind === 'data') found.add('data');
  if (expression.kind === 'scalar' || (expression.kind === 'data' && expression.source)) found.add('t');
  if (expression.kind === 'apply') for (const arg of expression.args) variablesOf(arg, found);
  return found;
}

export function hasUnknowns(...expressions: Expression[]): boolean {
  return expressions.some((expression) =>
    [...variablesOf(expression)].some((name) => typeof name === 'number'),
  );
}

/** Whether it is the same at all nodes. */
export function isUniform(expression: Expression): boolean {
  return [...variablesOf(expression)].every((name) => name === 't');
}

/** The value in float64. `point` must hold every variable of the expression. */
export function evaluate(expression: Expression, point: Point): number {
  if (expression.kind === 'constant') return expression.value;
  if (expression.kind === 'scalar') return expression.value();
  if (expression.kind === 'variable') return point[expression.name] ?? NaN;
  if (expression.kind === 'data') return NaN;
  return FUNCTIONS[expression.name](...expression.args.map((arg) => evaluate(arg, point)));
}

/** Replaces the variables that `values` holds, and leaves the others. */
export function substitute(
  expression: Expression,
  values: Readonly<Partial<Record<VariableName, number | Expression>>>,
): Expression {
  if (expression.kind === 'apply') {
    return apply(expression.name, ...expression.args.map((arg) => substitute(arg, values)));
  }
  const value = expression.kind === 'variable' ? values[expression.name] : undefined;
  return typeof value === 'number' ? constant(value) : (value ?? expression);
}

/** The parts of an expression that pass a test, but for those inside such a part. */
export function findParts(expression: Expression, test: (part: Expression) => boolean): Expression[] {
  if (test(expression)) return [expression];
  return expression.kind === 'apply' ? expression.args.flatMap((arg) => findParts(arg, test)) : [];
}

/** Replaces the parts for which `change` gives another, from the top down. What does not change stays the same object. */
export function rewrite(
  expression: Expression,
  change: (part: Expression) => Expression | undefined,
): Expression {
  const changed = change(expression);
  if (changed || expression.kind !== 'apply') return changed ?? expression;
  const args = expression.args.map((arg) => rewrite(arg, change));
  return args.every((arg, k) => arg === expression.args[k]) ? expression : apply(expression.name, ...args);
}

/** Whether two expressions are written alike. */
export function isSame(a: Expression, b: Expression): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** Splits a sum into its terms with unknowns, and those without. */
export function splitForcing(expression: Expression): [reaction: Expression, source: Expression] {
  if (!hasUnknowns(expression)) return [constant(0), expression];
  if (expression.kind !== 'apply' || !['+', '-', 'unary -'].includes(expression.name))
    return [expression, constant(0)];
  const parts = expression.args.map(splitForcing);
  const join = (side: 0 | 1): Expression => apply(expression.name, ...parts.map((part) => part[side]));
  return [join(0), join(1)];
}
