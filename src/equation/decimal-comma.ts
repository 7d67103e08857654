import { ProblemError } from '../errors.js';

const NUMBER_WITH_COMMA = /^[-+−]?\d+,\d+(?:[eE][-+−]?\d+)?$/;
const GROUPED_THOUSANDS = /^[-+−]?[1-9]\d{0,2},\d{3}$/;
const KEYS_WITH_LISTS = /^(grid|jumps\[\d+\]\.at|time\.curvature\.at)$/;

/** A value that is one number alone may have a decimal comma. Inside an expression, commas separate arguments. */
export function withDecimalPoint(text: string, key: string): string {
  const number = text.trim();
  if (!NUMBER_WITH_COMMA.test(number)) return text;
  const [whole, rest] = number.split(',');
  if (KEYS_WITH_LISTS.test(key))
    throw new ProblemError(
      key,
      `${number} may be one number or a list; write ${whole}.${rest} or [${whole}, ${rest}]`,
    );
  if (GROUPED_THOUSANDS.test(number))
    throw new ProblemError(key, `${number} may be ${whole}.${rest} or ${whole}${rest}; write one of those`);
  return `${whole}.${rest}`;
}
