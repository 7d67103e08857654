import { rename, rm, stat, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { encodeNpy } from '../files/npy.js';
import { encodePng } from '../files/png.js';
import type { Result } from '../types.js';
import { CommandError, EXIT, reasonOf } from './errors.js';

const ENCODERS = new Map([
  ['.npy', encodeNpy],
  ['.png', encodePng],
]);

/** Checks now that `path` can be written, so that no run is wasted, and returns the function that writes it. */
export async function prepareOutput(path: string): Promise<(result: Result) => Promise<void>> {
  const encode = ENCODERS.get(extname(path).toLowerCase());
  if (!encode)
    throw new CommandError(`--out ${path}: the name must end in ${[...ENCODERS.keys()].join(' or ')}`);
  // The file appears whole or not at all, and an older one survives a failure.
  const partial = `${path}.${process.pid}.part`;
  try {
    if ((await stat(path).catch(() => undefined))?.isDirectory()) throw new Error('it is a folder');
    await writeFile(partial, '');
    await rm(partial);
  } catch (error) {
    throw new CommandError(`--out ${path}: cannot write there: ${reasonOf(error)}`);
  }

  return async (result) => {
    try {
      await writeFile(partial, encode(result));
      await rename(partial, path);
    } catch (error) {
      await rm(partial, { force: true });
      throw new CommandError(`cannot write ${path}: ${reasonOf(error)}`, EXIT.failed);
    }
  };
}
