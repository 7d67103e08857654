import type { FieldExpression, Scalar } from '../backend.js';
import { coordinates, type Grid } from '../space/grid.js';
import { evaluate, variablesOf, type Expression } from './expression.js';
import { scalar } from './leaves.js';

export interface Bindings<F> {
  readonly time: Scalar;
  readonly unknown?: FieldExpression<F>;
  /** May turn a part in both x and y into a field. If it does not, the part is split further. */
  readonly tabulate?: (part: Expression) => FieldExpression<F> | undefined;
}

/**
 * Splits a user's expression by what its parts depend on. Parts in t alone become scalars and parts in space alone
 * become tables, both formed in float64, so that only what mixes them is left to each node at each step.
 */
export function lower<F>(expression: Expression, grid: Grid, bindings: Bindings<F>): FieldExpression<F> {
  if (expression.kind === 'constant') return expression;
  const used = variablesOf(expression);
  const only = used.size === 1 ? [...used][0] : undefined;
  if (only === 't') return scalar(() => evaluate(expression, { t: bindings.time() }));
  if (only === 'x' || only === 'y') {
    const values = coordinates(grid[only]).map((position) => evaluate(expression, { [only]: position }));
    return { kind: 'profile', axis: only, values };
  }
  if (expression.kind === 'variable') {
    if (!bindings.unknown) throw new Error('the unknown has no value here');
    return bindings.unknown;
  }
  const table = used.has('t') || used.has('u') ? undefined : bindings.tabulate?.(expression);
  return table ?? { ...expression, args: expression.args.map((arg) => lower(arg, grid, bindings)) };
}
