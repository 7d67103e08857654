// Where an expression in the unknowns ceases to hold: at a pole, or at the edge of a function's domain.
import { apply, isConstant } from '../expression/tree.js';
import { hasUnknowns, type Expression } from './expression.js';
import { boundsOf, type Box } from './intervals.js';

/** A part that must not pass through zero. */
export interface Barrier {
  readonly value: Expression;
  readonly isPole: boolean;
}

/** The factors whose zeros are those of an expression. A square would hide its change of sign. */
function factorsOf(expression: Expression): Expression[] {
  if (expression.kind !== 'apply') return [expression];
  const { name, args } = expression;
  if (name === '*') return args.flatMap(factorsOf);
  return name === '/' || name === '^' || name === 'unary -' ? factorsOf(args[0]) : [expression];
}

function ownBarriers(expression: Expression): Barrier[] {
  if (expression.kind !== 'apply') return [];
  const { name, args } = expression;
  const [a, b] = args;
  const poles = (divisor: Expression): Barrier[] =>
    factorsOf(divisor).map((value) => ({ value, isPole: true }));
  if (name === '/') return poles(b);
  if (name === 'tan') return poles(apply('cos', a));
  if (name === '^' && isConstant(b) && Number.isInteger(b.value)) return b.value < 0 ? poles(a) : [];
  return ['^', 'sqrt', 'log', 'log2', 'log10'].includes(name) ? [{ value: a, isPole: false }] : [];
}

/** Those that some values of the unknowns would pass, within a box of the other variables. */
export function barriersOf(expressions: readonly Expression[], box: Box): Barrier[] {
  const found = new Map<string, Barrier>();
  function visit(expression: Expression): void {
    for (const barrier of ownBarriers(expression)) {
      const [low, high] = boundsOf(barrier.value, box);
      if (hasUnknowns(barrier.value) && low < 0 && high > 0) found.set(JSON.stringify(barrier), barrier);
    }
    if (expression.kind === 'apply') expression.args.forEach(visit);
  }
  expressions.forEach(visit);
  return [...found.values()];
}
