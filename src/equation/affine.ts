// Sorts the terms of a sum.
import { apply, isConstant, ZERO } from '../expression/tree.js';
import { AXES, type AxisName } from '../grid/shape.js';
import { isUniform, variablesOf, type Expression } from './expression.js';

export type Separated = Readonly<Record<AxisName | 'uniform' | 'rest', Expression>>;

const GROUPS = [...AXES, 'uniform', 'rest'] as const;

/**
 * Replaces each term of a sum, through constant factors and divisors. `change` gets each part from the top down, and
 * gives undefined for one that is to be split further if it can be; if it cannot, it becomes `otherwise` of itself.
 */
export function mapSummands(
  expression: Expression,
  change: (part: Expression) => Expression | undefined,
  otherwise: (part: Expression) => Expression,
): Expression {
  const changed = change(expression);
  if (changed || expression.kind !== 'apply') return changed ?? otherwise(expression);
  const { name, args } = expression;
  const isScaling = (name === '*' && args.some(isConstant)) || (name === '/' && isConstant(args[1]));
  if (!isScaling && !['+', '-', 'unary -'].includes(name)) return otherwise(expression);
  return apply(
    name,
    ...args.map((arg) => (isScaling && isConstant(arg) ? arg : mapSummands(arg, change, otherwise))),
  );
}

function groupOf(part: Expression): AxisName | 'uniform' | undefined {
  const used = [...variablesOf(part)];
  return isUniform(part) ? 'uniform' : AXES.find((axis) => used.length === 1 && used[0] === axis);
}

/** A sum's terms by what they depend on, so that large offsets in t and in space can cancel on the host. */
export function separate(expression: Expression): Separated {
  const termsOf = (group: keyof Separated): Expression =>
    mapSummands(
      expression,
      (part) => {
        const own = groupOf(part);
        return own && (own === group ? part : ZERO);
      },
      (part) => (group === 'rest' ? part : ZERO),
    );
  return Object.fromEntries(GROUPS.map((group) => [group, termsOf(group)])) as Separated;
}
