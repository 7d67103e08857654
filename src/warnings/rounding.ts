// Answers that rounding has spoilt.
import { FLOAT32, type FieldValues, type Precision } from '../backend/backend.js';
import { substitute } from '../equation/expression.js';
import { magnitude } from '../equation/intervals.js';
import { isLocal } from '../equation/operators.js';
import { rounded } from '../errors.js';
import { equals } from '../expression/tree.js';
import { maxNorm, valueRange } from '../grid/norms.js';
import { axesOf } from '../grid/shape.js';
import { hasMemory, type Model } from '../problem/model.js';
import type { Survey } from '../problem/survey.js';
import { describePlace } from '../problem/values.js';
import { isCompact } from '../space/formulas.js';
import { amplifiesRounding } from '../stability/growth.js';
import type { Books } from './books.js';
import type { Warning } from './warning.js';

/** What is less than this many roundings has no two digits. */
const TWO_DIGITS = 100;
/** A field needs room below its size for its digits. */
const LEAST_FLOAT32 = 1e-32;

const tooFewDigits = (cause: string, remedy: string): Warning[] => [
  { code: 'float32', message: `float32 has too few digits: ${cause}; ${remedy}use the CPU backend` },
];

export function judgeInitialDigits(
  { unknowns, mesh }: Model,
  surveys: readonly Survey[],
  precision: Precision,
): Warning[] {
  if (precision !== FLOAT32) return [];
  return surveys.flatMap(({ range }, index) => {
    const [size, spread, where] = [
      magnitude(range),
      range[1] - range[0],
      `at t = ${rounded(mesh.start)}, ${unknowns[index].name}`,
    ];
    if (size > 0 && size < LEAST_FLOAT32)
      return tooFewDigits(`${where} is only ${rounded(size)}`, 'choose other units, or ');
    // Data that is constant but for the rounding of float64 has no variation to lose.
    if (spread > TWO_DIGITS * Number.EPSILON * size && spread < TWO_DIGITS * precision.rounding * size)
      return tooFewDigits(
        `${where} varies by ${rounded(spread, 2)} on ${rounded(size)}`,
        'solve for its difference from that, or ',
      );
    return [];
  });
}

/** A history keeps the rounding of the largest values that it has seen. */
export function judgeFinalDigits(
  { unknowns, mesh }: Model,
  books: readonly Books[],
  fields: readonly FieldValues[],
  precision: Precision,
): Warning[] {
  if (precision !== FLOAT32) return [];
  return books.flatMap(({ peak }, index) => {
    const size = maxNorm(fields[index]);
    const where = `by t = ${rounded(mesh.end)}, ${unknowns[index].name}`;
    if (peak > 0 && peak < LEAST_FLOAT32)
      return tooFewDigits(`${where} has only reached ${rounded(peak)}`, 'choose other units, or ');
    if (!hasMemory(unknowns[index]) || !(size < TWO_DIGITS * precision.rounding * peak)) return [];
    return tooFewDigits(
      `${where} has decayed from ${rounded(peak)} to ${rounded(size, 2)}, which is near the rounding of its history`,
      '',
    );
  });
}

/** A field that began with no negative value has been spoilt if it ends with one of this share of its largest. */
const MAX_UNDERSHOOT = 0.01;

/** Nonlocal terms take transforms, whose rounding an unstable state amplifies. It has either sign, and the negative shows. */
export function judgeGrowth(
  model: Model,
  surveys: readonly Survey[],
  fields: readonly FieldValues[],
  precision: Precision,
): Warning[] {
  return surveys.flatMap(({ range, isPartlyEmpty }, index) => {
    const { name, terms, forcing } = model.unknowns[index];
    // Only such a reaction keeps the sign.
    if (!equals(substitute(forcing, { [index]: 0 }), 0)) return [];
    const takesTransforms = axesOf(model.grid).length > 1 && isCompact(model.method);
    if (
      !isPartlyEmpty ||
      range[0] < 0 ||
      !(takesTransforms || terms.some(({ operator }) => !isLocal(operator)))
    )
      return [];
    const { min, max } = valueRange(fields[index]);
    if (min >= -MAX_UNDERSHOOT * max || !amplifiesRounding(model, surveys, precision)) return [];
    const message =
      `${name} has fallen to ${rounded(min)} at ${describePlace(model.grid, fields[index].indexOf(min), model.mesh.end)}. Its reaction amplifies ` +
      `whatever is put where it is zero, the rounding of transforms too; ${precision === FLOAT32 ? 'use the CPU backend, or ' : ''}end the run sooner`;
    return [{ code: 'rounding-growth', message }];
  });
}
