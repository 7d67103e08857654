// NumPy's archive of arrays. Of one that has time as its first axis, as `--out` writes it, the last field is read.
import { unzipSync, type UnzipFileInfo } from 'fflate';
import { arrayShape, axesOf } from '../../src/grid/shape.js';
import { LIMITS } from '../../src/limits.js';
import { FileError } from './file-error.js';
import { readNpy } from './npy.js';
import { chooseArray, type DataTarget } from './shape.js';

export const ZIP_MAGIC = 'PK\x03\x04';

function unzip(bytes: Buffer, filter: (member: UnzipFileInfo) => boolean): Uint8Array[] {
  try {
    return Object.values(unzipSync(bytes, { filter }));
  } catch {
    throw new FileError('the archive is cut or damaged; save it again with numpy.savez');
  }
}

export function readNpz(bytes: Buffer, target: DataTarget): Float64Array {
  const sizes = new Map<string, number>();
  unzip(bytes, ({ name, originalSize }) => {
    if (name.endsWith('.npy')) sizes.set(name.slice(0, -'.npy'.length), originalSize);
    return false;
  });
  if (sizes.size === 0)
    throw new FileError(
      'it is a zip archive with no .npy in it, such as .xlsx; save the values as .npy or CSV',
    );
  const coordinates: string[] = [...axesOf(target.grid), 't'];
  const chosen = chooseArray(
    [...sizes.keys()].filter((name) => !coordinates.includes(name)),
    target,
  );
  if ((sizes.get(chosen) ?? 0) > LIMITS.dataFileBytes)
    throw new FileError(
      `unpacked, ${chosen} is larger than 2 GiB; save the one field that is needed as .npy`,
    );
  const [member] = unzip(bytes, ({ name }) => name === `${chosen}.npy`);
  const hasTime = (shape: readonly number[]): boolean =>
    sizes.has('t') && shape.length === arrayShape(target.grid).length + 1;
  return readNpy(Buffer.from(member.buffer, member.byteOffset, member.length), target, (shape) =>
    hasTime(shape) ? { index: shape[0] - 1, count: shape[0] } : undefined,
  );
}
