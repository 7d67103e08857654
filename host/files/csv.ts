import Papa from 'papaparse';
import type { FieldValues } from '../../src/backend.js';
import type { Chunks, Frame } from './frame.js';

/** Enough to tell any two float32 numbers apart. */
const FLOAT32_DIGITS = 9;

function cell(values: FieldValues, index: number): number {
  return values instanceof Float32Array ? Number(values[index].toPrecision(FLOAT32_DIGITS)) : values[index];
}

function line(numbers: readonly number[]): Uint8Array {
  return Buffer.from(`${numbers.join(',')}\n`);
}

export function* encodeTable(header: readonly string[], rows: Iterable<readonly number[]>): Chunks {
  yield Buffer.from(`${Papa.unparse([header])}\n`);
  for (const row of rows) yield line(row);
}

function* rowsOf(columns: readonly FieldValues[]): Iterable<number[]> {
  for (let node = 0; node < columns[0].length; node++) yield columns.map((column) => cell(column, node));
}

function* matrices(fields: readonly FieldValues[], width: number): Chunks {
  for (const [index, values] of fields.entries()) {
    if (index > 0) yield line([]);
    for (let start = 0; start < values.length; start += width)
      yield line(Array.from({ length: width }, (_, column) => cell(values, start + column)));
  }
}

/** In 2D a bare matrix for each unknown, with a row for each y from its start. In 1D named columns, x first. */
export function encodeCsv({ x, y, fields }: Frame): Chunks {
  if (y) return matrices(Object.values(fields), x.length);
  return encodeTable(['x', ...Object.keys(fields)], rowsOf([x, ...Object.values(fields)]));
}
