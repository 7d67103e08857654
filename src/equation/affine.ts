// A sum's terms by what they depend on, so that large offsets in t and in space can cancel on the host.
import { apply, isConstant, ZERO } from '../expression/tree.js';
import { AXES, type AxisName } from '../grid/shape.js';
import { isUniform, variablesOf, type Expression } from './expression.js';

export type Separated = Readonly<Record<AxisName | 'uniform' | 'rest', Expression>>;

const GROUPS = [...AXES, 'uniform', 'rest'] as const;

function byGroup(value: (group: keyof Separated) => Expression): Separated {
  return Object.fromEntries(GROUPS.map((group) => [group, value(group)])) as Separated;
}

/** The sum of the groups is the expression. Constant factors are multiplied out. */
export function separate(expression: Expression): Separated {
  const used = [...variablesOf(expression)];
  const own = isUniform(expression)
    ? 'uniform'
    : (AXES.find((axis) => used.length === 1 && used[0] === axis) ?? 'rest');
  const whole = (): Separated => byGroup((group) => (group === own ? expression : ZERO));
  if (own !== 'rest' || expression.kind !== 'apply') return whole();
  const { name, args } = expression;
  const isScaling = (name === '*' && args.some(isConstant)) || (name === '/' && isConstant(args[1]));
  if (!isScaling && !['+', '-', 'unary -'].includes(name)) return whole();
  const parts = args.map((arg) => (isScaling && isConstant(arg) ? byGroup(() => arg) : separate(arg)));
  return byGroup((group) => apply(name, ...parts.map((part) => part[group])));
}
