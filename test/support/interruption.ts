import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { listing } from './outputs.js';

/** Runs the built command in a folder, and sends it `signal` once all the `awaited` files are there. */
export function interrupted(cwd, line, signal, awaited) {
  const child = spawn(process.execPath, [resolve('dist/cli.js'), ...line.split(' ')], {
    cwd,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const watch = setInterval(() => {
    if (!awaited.every((name) => existsSync(join(cwd, name)))) return;
    clearInterval(watch);
    child.kill(signal);
  }, 2);
  return new Promise<{ code; stderr }>((done) => {
    child.on('close', (code, endedBy) => {
      clearInterval(watch);
      done({ code: code ?? endedBy, stderr });
    });
  });
}

/** A digest of each file in a folder by its name, less the checkpoint's. */
export function digests(folder) {
  const names = listing(folder).filter((name) => !/^saved(\.snapshots|\.series)?$/.test(name));
  return Object.fromEntries(
    names.map((name) => [
      name,
      createHash('sha256')
        .update(readFileSync(join(folder, name)))
        .digest('hex'),
    ]),
  );
}
