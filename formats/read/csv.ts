// Node values from CSV: a matrix whose first row is the least y, or columns with the coordinates beside the values.
import { rounded } from '../../src/errors.js';
import type { Axis } from '../../src/grid/grid.js';
import { arrayShape, axesOf, byAxis, indexOf, nodeCount, type AxisName } from '../../src/grid/shape.js';
import { LIMITS } from '../../src/limits.js';
import { show } from '../../src/problem/schema.js';
import { findWord } from '../../src/spelling.js';
import { decimalMarkOf, isNumber, numberIn, type Row } from './csv-numbers.js';
import { readTable, type Table } from './csv-table.js';
import { FileError } from './file-error.js';
import { checkFit, showShape, type DataTarget } from './shape.js';
import { decodeText } from './text.js';

/** Coordinates are often rounded. They may be off by this share of an interval. */
const COORDINATE_SLACK = 0.1;

type ReadCell = (row: Row, column: number) => number;

function cellReader({ rows, delimiter }: Table): ReadCell {
  const mark = decimalMarkOf(rows, delimiter);
  return ({ line, cells }, column) => {
    const cell = cells[column];
    const value = numberIn(cell, mark);
    if (Number.isFinite(value)) return value;
    const fault =
      cell === ''
        ? 'the cell is empty; every node needs a value'
        : Number.isNaN(value) && isNumber(cell)
          ? `${show(cell)} has another decimal mark than the "${mark}" of other cells; use one throughout`
          : `${show(cell)} is not a finite number`;
    throw new FileError(`line ${line}, column ${column + 1}: ${fault}`);
  };
}

function nodeAt(position: number, { start, end, intervals }: Axis): number | undefined {
  const exact = ((position - start) / (end - start)) * intervals;
  const node = Math.round(exact);
  return Math.abs(exact - node) <= COORDINATE_SLACK && node >= 0 && node <= intervals ? node : undefined;
}

function nodeOf(row: Row, position: number, name: AxisName, axis: Axis): number {
  const node = nodeAt(position, axis);
  if (node !== undefined) return node;
  throw new FileError(
    `line ${row.line}: ${name} = ${position} is no node of the grid, which has ${axis.intervals} intervals from ` +
      `${rounded(axis.start)} to ${rounded(axis.end)}; give the problem the file's domain`,
  );
}

function startOf({ rows: [{ line }] }: Table): string {
  return line > 1 ? ` from line ${line} on` : '';
}

/** One row for each node, in any order. `titles` names every column. */
function readColumns(table: Table, titles: readonly string[], { grid, name }: DataTarget): Float64Array {
  const axes = axesOf(grid);
  const others = titles.filter((title) => title !== '' && !axes.some((axis) => axis === title));
  const title = others.length === 1 ? others[0] : findWord(name, others);
  if (title === undefined || titles.indexOf(title) !== titles.lastIndexOf(title))
    throw new FileError(`its columns are ${titles.join(', ')}; exactly one must be headed ${name}`);
  if (axes.length === 1) checkFit([table.rows.length], grid, startOf(table));
  else if (table.rows.length !== nodeCount(grid))
    throw new FileError(
      `it has ${table.rows.length} rows, but the grid's nodes have the shape ${showShape(arrayShape(grid))}, ` +
        `which takes ${nodeCount(grid)}`,
    );
  const read = cellReader(table);
  const values = new Float64Array(nodeCount(grid)).fill(NaN);
  for (const row of table.rows) {
    const node = indexOf(
      grid,
      byAxis((axis) =>
        axes.includes(axis) ? nodeOf(row, read(row, titles.indexOf(axis)), axis, grid[axis]) : 0,
      ),
    );
    if (!Number.isNaN(values[node]))
      throw new FileError(`line ${row.line}: an earlier row has the same node`);
    values[node] = read(row, titles.indexOf(title));
  }
  return values;
}

/** The titles of the columns, if the coordinates are among them. A unit, as in `x (m)`, is left out. */
function titlesOf({ header, rows }: Table, { grid, name }: DataTarget): string[] | undefined {
  const axes = axesOf(grid);
  const width = rows[0].cells.length;
  const titles = header
    .map((cell) => cell.split(/[([]/)[0].trim())
    .map((title) => findWord(title, axes) ?? title);
  if (axes.every((axis) => titles.includes(axis))) {
    if (titles.length === width && width > axes.length) return titles;
    throw new FileError(
      `line ${rows[0].line} has ${width} values under the header ${header.join(', ')}; ` +
        'every row needs its coordinates and a value, and every column a title',
    );
  }
  // pandas and R leave the corner above their row numbers empty.
  const isIndexed = header[0] === '' || rows[0].cells[0] === '';
  return axes.length === 1 && width === 2 && rows.length > 2 && !isIndexed ? ['x', name] : undefined;
}

/** Whether cells number the rows or columns from 0 or 1, or give their coordinates. */
function areLabels(cells: readonly string[], axis: Axis): boolean {
  const numbers = cells.map((cell) => Number(cell.replace(',', '.').replace('−', '-') || NaN));
  return (
    [0, 1].some((first) => numbers.every((number, index) => number === first + index)) ||
    numbers.every((number, index) => nodeAt(number, axis) === index)
  );
}

/** Takes off the labels that pandas and R write above and beside a matrix, where the shape shows that they are extra. */
function withoutLabels(table: Table, { grid }: DataTarget): Table {
  const [height, width] = axesOf(grid).length === 2 ? arrayShape(grid) : [...arrayShape(grid), 1];
  const [across, down] = width === 1 ? [grid.x, grid.x] : [grid.x, grid.y];
  const { rows } = table;
  const [top, left] = [rows.length - height, rows[0].cells.length - width];
  const isFramed =
    [top, left].every((extra) => extra === 0 || extra === 1) &&
    // Above a single column, a label cannot be told from a value.
    (top === 0 || (width + left > 1 && areLabels(rows[0].cells.slice(left), across))) &&
    (left === 0 ||
      areLabels(
        rows.slice(top).map(({ cells }) => cells[0]),
        down,
      ));
  if (!isFramed) return table;
  return { ...table, rows: rows.slice(top).map(({ line, cells }) => ({ line, cells: cells.slice(left) })) };
}

/** A system's matrices stand one below the other. */
function ownLayer(table: Table, { grid, layer }: DataTarget): Table {
  const height = grid.y.intervals + 1;
  if (
    !layer ||
    table.rows.length !== layer.count * height ||
    table.rows[0].cells.length !== grid.x.intervals + 1
  )
    return table;
  return { ...table, rows: table.rows.slice(layer.index * height, (layer.index + 1) * height) };
}

function readMatrix(table: Table, { grid }: DataTarget): Float64Array {
  const { rows } = table;
  const width = rows[0].cells.length;
  checkFit([rows.length, width], grid, startOf(table));
  const read = cellReader(table);
  return new Float64Array(nodeCount(grid)).map((_, node) =>
    read(rows[Math.floor(node / width)], node % width),
  );
}

export function readCsv(bytes: Uint8Array, target: DataTarget): Float64Array {
  if (bytes.length > LIMITS.csvBytes)
    throw new FileError(`a CSV file may have ${LIMITS.csvBytes / 2 ** 20} MiB at most; save it as .npy`);
  const table = readTable(decodeText(bytes));
  const titles = titlesOf(table, target);
  if (!titles && axesOf(target.grid).length > 2)
    throw new FileError(`in 3D a CSV file needs a row for each node, under the header x,y,z,${target.name}`);
  return titles
    ? readColumns(table, titles, target)
    : readMatrix(withoutLabels(ownLayer(table, target), target), target);
}
