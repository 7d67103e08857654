// Numbers as spreadsheets write them, with either decimal mark and perhaps with their thousands grouped.
import { FileError } from './file-error.js';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export type DecimalMark = '.' | ',';

const LONGEST_NUMBER = 400;

function pattern(mark: string, groupMarks: string): RegExp {
  const whole = String.raw`\d+|[1-9]\d{0,2}(?:[${groupMarks}\s'’]\d{3})+`;
  return new RegExp(String.raw`^[-+]?(?:(?:${whole})(?:[${mark}]\d*)?|[${mark}]\d+)(?:[eEdD][-+]?\d+)?$`);
}

const PATTERNS = { '.': pattern('.', ','), ',': pattern(',', '.') };
const PLAIN = /^-?\d+(?:\.\d+)?(?:e[-+]?\d+)?$/;

/** NaN if the cell is no number with this mark. */
export function numberIn(cell: string, mark: DecimalMark): number {
  if (cell.length > LONGEST_NUMBER) return NaN;
  if (mark === '.' && PLAIN.test(cell)) return Number(cell);
  const text = cell
    .replace(/\s?[×·]\s?10(?:\^(.+)|([⁺⁻⁰¹²³⁴-⁹]+))$/, 'e$1$2')
    .replace(/e.+/, (exponent) => exponent.normalize('NFKC'))
    .replace(/[−–]/g, '-');
  if (/^(true|false)$/i.test(text)) return Number(/^t/i.test(text));
  if (!PATTERNS[mark].test(text)) return NaN;
  const digits = text.replace(mark === '.' ? /[,\s'’]/g : /[.\s'’]/g, '');
  return Number(digits.replace(',', '.').replace(/d/i, 'e'));
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(numberIn(cell, '.')) || !Number.isNaN(numberIn(cell, ','));
}

/** The first cell that can be read one way only decides for the file. */
export function decimalMarkOf(rows: readonly Row[], delimiter: string): DecimalMark {
  let doubtful: { line: number; cell: string } | undefined;
  let hasWholeNumbers = false;
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      if (!/[.,]/.test(cell)) {
        hasWholeNumbers = true;
        continue;
      }
      const marks = (['.', ','] as const).filter((mark) => !Number.isNaN(numberIn(cell, mark)));
      if (marks.length === 1) return marks[0];
      if (marks.length === 2) doubtful ??= { line, cell };
    }
  }
  if (!doubtful) return '.';
  const { line, cell } = doubtful;
  // Semicolons come from countries with a decimal comma. There 1.250 beside 980 is likely a whole number too.
  if (cell.includes(',') && delimiter === ';') return ',';
  if (cell.includes('.') && !(delimiter === ';' && hasWholeNumbers)) return '.';
  throw new FileError(
    `line ${line}: ${cell} may be ${cell.replace(',', '.')} or ${cell.replace(/[.,]/, '')}; ` +
      'save the numbers without grouped thousands, or with a fourth decimal',
  );
}
