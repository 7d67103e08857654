import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { CommandError, reasonOf } from './errors.js';

/** A file's bytes. A pipe tells no size, so it is read up to the limit. */
export async function readLimited(path: string, limit: number): Promise<Buffer> {
  try {
    const status = await stat(path);
    if (status.size <= limit) {
      const bytes = await (status.isFile() ? readFile(path) : buffer(createReadStream(path, { end: limit })));
      if (bytes.length <= limit) return bytes;
    }
  } catch (error) {
    throw new CommandError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  const size = limit < 2 ** 20 ? `${limit / 2 ** 10} KiB` : `${Math.round(limit / 2 ** 20)} MiB`;
  throw new CommandError(`cannot read ${path}: it is larger than the limit of ${size}`);
}
