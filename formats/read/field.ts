import { rounded } from '../../src/errors.js';
import { positionOf } from '../../src/grid/grid.js';
import { axesOf } from '../../src/grid/shape.js';
import { readCsv } from './csv.js';
import { FileError } from './file-error.js';
import { NPY_MAGIC, readNpy } from './npy.js';
import { readNpz, ZIP_MAGIC } from './npz.js';
import { PNG_MAGIC, readPng } from './png.js';
import type { DataTarget } from './shape.js';
import { readVti, VTI_START } from './vti.js';

/** What other files begin with that users may take for data. */
const OTHER_FORMATS = [
  ['\xff\xd8\xff', 'a JPEG picture'],
  ['\x89HDF', 'an HDF5 file'],
  ['MATLAB', 'a MATLAB file'],
  ['version https://git-lfs', 'a Git LFS pointer, not the data'],
];

/** The content tells the format, since a name may be wrong. */
function readAnyFormat(bytes: Buffer, path: string, target: DataTarget): Float64Array {
  const start = bytes.toString('latin1', 0, 32);
  if (start.startsWith(NPY_MAGIC)) return readNpy(bytes, target);
  if (start.startsWith(PNG_MAGIC)) return readPng(bytes, target);
  if (start.startsWith(ZIP_MAGIC)) return readNpz(bytes, target);
  if (VTI_START.test(bytes.toString('latin1', 0, 256))) return readVti(bytes, target);
  if (bytes.length === 0) throw new FileError('it is empty');
  const ending = /\.(npy|npz|vti|png)$/i.exec(path)?.[0];
  const other =
    OTHER_FORMATS.find(([magic]) => start.startsWith(magic))?.[1] ?? (ending && `not a ${ending} file`);
  if (other) throw new FileError(`it is ${other}; save the values as .npy, CSV or a grey PNG`);
  return readCsv(bytes, target);
}

/** A finite value for each node, laid out like a result. */
export function readField(bytes: Buffer, path: string, target: DataTarget): Float64Array {
  const values = readAnyFormat(bytes, path, target);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return values;
  const position = positionOf(target.grid, bad);
  const place = axesOf(target.grid).map((axis) => `${axis} = ${rounded(position[axis])}`);
  throw new FileError(`the value at ${place.join(', ')} is ${values[bad]}; all must be finite`);
}
