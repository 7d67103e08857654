// Cuts delimited text into a header and a rectangle of cells.
import Papa from 'papaparse';
import { LIMITS } from '../../src/limits.js';
import { isNumber, numberIn, type Row } from './csv-numbers.js';
import { FileError } from './file-error.js';

export interface Table {
  readonly delimiter: string;
  /** The cells of the last line before the numbers, over their columns; empty if there is no such line. */
  readonly header: readonly string[];
  readonly rows: readonly Row[];
}

/** A spreadsheet's faults, such as #DIV/0! and #N/A, are no comments. */
const COMMENT = /^\s*(#(?![A-Z/0]+[!?]|N\/A)|%|```|sep=.$)/;

/** Counted before any is made, since a cell takes far more memory than its text. */
function checkCellCount(text: string, delimiter: string): void {
  let count = 0;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1))
    if ((delimiter !== ' ' || text[at + 1] !== ' ') && ++count > LIMITS.csvCells)
      throw new FileError(`it has more than ${LIMITS.csvCells} cells; save it as .npy`);
}

function linesOf(text: string): string[] {
  const lines = text.split('\n', LIMITS.csvLines + 1);
  if (lines.length > LIMITS.csvLines)
    throw new FileError(`it has more than ${LIMITS.csvLines} lines; save it as .npy`);
  return lines.map((line) => (COMMENT.test(line) ? '' : line));
}

/** A title may have any signs in it, so the last line decides. */
function delimiterOf(lines: readonly string[]): string {
  const last = (lines.findLast((line) => /\d/.test(line)) ?? '').replace(/"[^"]*"/g, '0').trim();
  const found = [';', '|'].find((delimiter) => last.includes(delimiter));
  if (found) return found;
  if (/[^,\s] *\t/.test(last.replace(/ +/g, ' '))) return '\t';
  return /[\d.] +[-+−.\d]/.test(last) ? ' ' : ',';
}

function cellsOf(line: string, delimiter: string): string[] {
  const text = delimiter === ' ' ? line.trim().replace(/[ \t]+/g, ' ') : line;
  const cells = text.includes('"')
    ? (Papa.parse<string[]>(text, { delimiter, newline: '\n' }).data.at(0) ?? [])
    : text.split(delimiter);
  const trimmed = cells.map((cell) =>
    cell
      .replace(/\p{Cf}/gu, '')
      .trim()
      .replace(/^["'](.*)["']$/, '$1')
      .trim(),
  );
  return trimmed.slice(0, trimmed.findLastIndex(Boolean) + 1);
}

/** A row with a slip in it is still data, so that the slip is reported and the row is not dropped as a title. */
function isData({ cells }: Row, index: number, all: readonly Row[]): boolean {
  const filled = cells.filter(Boolean);
  const numbers = filled.filter((cell) => isNumber(cell) || /^[-+]?(nan|inf)$/i.test(cell));
  const isUnderX = index > 0 && all[index - 1].cells[0].toLowerCase() === 'x';
  const isPair = filled.length === 2 && (isNumber(filled[0]) || (isUnderX && isNumber(filled[1])));
  return isPair || 2 * numbers.length > filled.length;
}

/**
 * In one column, `0,5` is a number with a decimal comma, and in two it is a point and its value. A first column that
 * neither rises nor falls throughout is not taken for x.
 */
function isOneColumn(rows: readonly Row[], lines: readonly string[], header: readonly string[]): boolean {
  const isWhole = (cell: string): boolean => /^[-+−]?\d+$/.test(cell);
  const mayBe = ({ line, cells }: Row): boolean =>
    cells.length === 1 || (cells.length === 2 && isWhole(cells[0]) && isNumber(lines[line - 1].trim()));
  if (header.includes('x') || header.includes('X') || !rows.every(mayBe)) return false;
  if (rows.every(({ cells }) => cells.length === 1)) return false;
  const firsts = rows.map(({ cells }) => (cells.length === 2 ? numberIn(cells[0], '.') : NaN));
  const goes = (sign: number): boolean => firsts.slice(1).every((x, index) => sign * (x - firsts[index]) > 0);
  if (!goes(1) && !goes(-1)) return true;
  throw new FileError(
    `line ${rows[0].line}: ${rows[0].cells.join()} may be one number with a decimal comma, or two; ` +
      'write decimal points, or put the header x,u above two columns',
  );
}

export function readTable(text: string): Table {
  const lines = linesOf(text);
  const split = (delimiter: string): Table => {
    checkCellCount(text, delimiter);
    const all = lines.flatMap((line, index) => {
      const cells = cellsOf(line, delimiter);
      return cells.length > 0 ? [{ line: index + 1, cells }] : [];
    });
    const first = all.findIndex(isData);
    if (first < 0) throw new FileError('it has no row of numbers');
    const rows = all.slice(first);
    // A table need not begin in a sheet's first column.
    const margin = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
    return {
      delimiter,
      header: first > 0 ? all[first - 1].cells.slice(margin) : [],
      rows: rows.map(({ line, cells }) => ({ line, cells: cells.slice(margin) })),
    };
  };
  const guess = split(delimiterOf(lines));
  const table = guess.delimiter === ',' && isOneColumn(guess.rows, lines, guess.header) ? split(';') : guess;
  const [first] = table.rows;
  const ragged = table.rows.find(({ cells }) => cells.length !== first.cells.length);
  if (ragged)
    throw new FileError(
      `line ${ragged.line} has ${ragged.cells.length} values, but line ${first.line} has ${first.cells.length}; ` +
        'every row needs the same number, and decimal commas need ";" between the values',
    );
  return table;
}
