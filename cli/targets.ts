// The files that a command is asked to write.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Chunks } from '../formats/write/frame.js';
import { CommandError, EXIT, reasonOf } from './errors.js';
import { destinationOf, removeAbandoned, tryWriting, writeWhole } from './whole-file.js';

export const PLACEHOLDER = '{n}';
const LEAST_DIGITS = 4;

/** A path, and the flag that gave it. With the placeholder in it, it stands for a file per snapshot. */
export interface Target {
  readonly flag: string;
  readonly path: string;
}

export function isNumbered(path: string): boolean {
  return path.includes(PLACEHOLDER);
}

export function numbered(path: string, index: number): string {
  return path.replaceAll(PLACEHOLDER, String(index).padStart(LEAST_DIGITS, '0'));
}

function matcherOf(path: string): (name: string) => boolean {
  const pieces = basename(path).split(PLACEHOLDER);
  const literal = pieces.map((piece) => piece.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  const pattern = new RegExp(`^${literal.join(`\\d{${LEAST_DIGITS},}`)}$`);
  return (name) => pattern.test(name);
}

/** Those of a target's files that are there. */
export async function existingFiles(path: string): Promise<string[]> {
  if (!isNumbered(path)) return existsSync(path) ? [path] : [];
  const names = await readdir(dirname(path)).catch(() => []);
  return names.filter(matcherOf(path)).map((name) => join(dirname(path), name));
}

async function checkTarget({ flag, path }: Target): Promise<string> {
  if (isNumbered(dirname(path)))
    throw new CommandError(
      `${flag} ${path}: ${PLACEHOLDER} must stand in the file's name, not in a folder's`,
    );
  for (const file of new Set([numbered(path, 0), ...(await existingFiles(path))])) {
    await tryWriting(file).catch((error: unknown) => {
      const which = file === path || file === numbered(path, 0) ? 'there' : file;
      throw new CommandError(`${flag} ${path}: cannot write ${which}: ${reasonOf(error)}`);
    });
  }
  await removeAbandoned(dirname(path), matcherOf(path));
  return destinationOf(path);
}

/** Checks now that all can be written, and none over another or over an input, so that no run is wasted. */
export async function checkTargets(
  targets: readonly Target[],
  inputs: readonly Target[] = [],
): Promise<void> {
  const taken: Target[] = [];
  for (const { flag, path } of inputs)
    taken.push({ flag, path: await destinationOf(path).catch(() => path) });
  for (const target of targets) {
    const path = await checkTarget(target);
    const rival = taken.find(
      (other) =>
        dirname(other.path) === dirname(path) &&
        (other.path === path ||
          matcherOf(path)(basename(other.path)) ||
          matcherOf(other.path)(basename(path))),
    );
    if (rival)
      throw new CommandError(
        `${target.flag} ${target.path}: ${rival.flag} has that name too; choose another`,
      );
    taken.push({ flag: target.flag, path });
  }
}

/** Reports a fault of the disk as a failed run. */
export async function writingTo<Value>(path: string, work: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    throw new CommandError(`cannot write ${path}: ${reasonOf(error)}`, EXIT.failed);
  }
}

export function writeTarget(path: string, chunks: Chunks): Promise<void> {
  return writingTo(path, () => writeWhole(path, chunks));
}
