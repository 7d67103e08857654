import type { FieldExpression } from '../../src/backend/backend.js';
import { fieldsOf } from '../../src/backend/leaves.js';

/** A kernel may bind eight storage buffers, and two of them are not fields. */
const MAX_FIELDS = 6;

/** The largest parts of an expression that a kernel of their own could store. */
function storableParts<F>(expression: FieldExpression<F>): FieldExpression<F>[] {
  if (expression.kind !== 'apply') return [];
  return fieldsOf(expression).size < MAX_FIELDS ? [expression] : expression.args.flatMap(storableParts);
}

function replace<F>(
  expression: FieldExpression<F>,
  part: FieldExpression<F>,
  value: FieldExpression<F>,
): FieldExpression<F> {
  if (expression === part) return value;
  if (expression.kind !== 'apply') return expression;
  const args = expression.args.map((arg) => replace(arg, part, value));
  // Parts that are shared must stay the same object, to be evaluated once.
  return args.every((arg, index) => arg === expression.args[index]) ? expression : { ...expression, args };
}

/** Has `store` move parts of the expressions to fields of their own, until one kernel can bind them and the targets. */
export function spill<F>(
  expressions: readonly FieldExpression<F>[],
  targets: readonly F[],
  store: (part: FieldExpression<F>) => FieldExpression<F>,
): readonly FieldExpression<F>[] {
  const fields = new Set([...targets, ...expressions.flatMap((expression) => [...fieldsOf(expression)])]);
  if (fields.size <= MAX_FIELDS) return expressions;
  const part = expressions
    .flatMap(storableParts)
    .reduce((a, b) => (fieldsOf(b).size > fieldsOf(a).size ? b : a));
  if (fieldsOf(part).size < 2) throw new Error('an operation has more fields than a kernel can bind');
  const stored = store(part);
  return spill(
    expressions.map((expression) => replace(expression, part, stored)),
    targets,
    store,
  );
}
