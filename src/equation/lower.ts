import type { FieldExpression, Scalar } from '../backend.js';
import type { AxisName } from '../space/grid.js';
import { evaluate, variablesOf, type Expression, type NodeData } from './expression.js';
import { profile, scalar } from './leaves.js';

/** The point at which each node evaluates an expression: the node itself, or a face beside it. */
export type Positions = Readonly<Record<AxisName, Float64Array>>;

export interface Bindings<F> {
  readonly positions: Positions;
  readonly time: Scalar;
  readonly unknowns: readonly FieldExpression<F>[];
  readonly data: (data: NodeData) => FieldExpression<F>;
  /** May turn a part in both x and y into a field. If it does not, the part is split further. */
  readonly tabulate?: (part: Expression) => FieldExpression<F> | undefined;
}

/**
 * Splits a user's expression by what its parts depend on. Parts in t alone become scalars and parts in space alone
 * become tables, both formed in float64, so that only what mixes them is left to each node at each step.
 */
export function lowering<F>(bindings: Bindings<F>): (expression: Expression) => FieldExpression<F> {
  const lowered = new Map<Expression, FieldExpression<F>>();

  function split(expression: Expression): FieldExpression<F> {
    if (expression.kind === 'constant' || expression.kind === 'scalar') return expression;
    if (expression.kind === 'data') return bindings.data(expression);
    const used = [...variablesOf(expression)];
    const only = used.length === 1 ? used[0] : undefined;
    if (only === 't') return scalar(() => evaluate(expression, { t: bindings.time() }));
    if (only === 'x' || only === 'y') {
      return profile(
        only,
        bindings.positions[only].map((position) => evaluate(expression, { [only]: position })),
      );
    }
    if (expression.kind === 'variable') return bindings.unknowns[Number(expression.name)];
    const table = used.every((name) => name === 'x' || name === 'y')
      ? bindings.tabulate?.(expression)
      : undefined;
    return table ?? { ...expression, args: expression.args.map(lower) };
  }

  function lower(expression: Expression): FieldExpression<F> {
    const result = lowered.get(expression) ?? split(expression);
    lowered.set(expression, result);
    return result;
  }
  return lower;
}
