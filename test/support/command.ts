import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export function runNode(args, options = {}) {
  return new Promise<{ code; stdout; stderr }>((done) => {
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      done({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** A scratch folder with `problem.yaml` in it, and the built command to run there. */
export function workspace(problem) {
  const cwd = mkdtempSync(join(tmpdir(), 'fracgpu-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const isText = typeof problem === 'string' || problem instanceof Uint8Array;
  writeFileSync(join(cwd, 'problem.yaml'), isText ? problem : JSON.stringify(problem));
  return {
    path: (name = '') => join(cwd, name),
    fracgpu: (line, env = {}) =>
      runNode([resolve('dist/cli.js'), ...line.split(' ')], { cwd, env: { ...process.env, ...env } }),
  };
}
