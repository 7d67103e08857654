import { rename, rm, stat, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { encodeNpy } from '../files/npy.js';
import { encodePng } from '../files/png.js';
import type { Result } from '../types.js';
import { CommandError, EXIT, reasonOf } from './errors.js';

type Write = (result: Result) => Promise<void>;

const ENCODERS = new Map([
  ['.npy', encodeNpy],
  ['.png', encodePng],
]);

/** Checks now that `path` can be written, so that no run is wasted, and returns the function that writes it. */
async function prepareOutput(path: string): Promise<Write> {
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

export async function prepareOutputs(paths: readonly string[]): Promise<Write> {
  const writers: Write[] = [];
  for (const path of paths) writers.push(await prepareOutput(path));
  return async (result) => {
    for (const write of writers) await write(result);
  };
}
