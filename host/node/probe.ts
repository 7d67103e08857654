import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const PROBE = `
const { create } = await import(process.argv[1]);
globalThis.gpu = create([]);
const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
process.stdout.write(!adapter ? 'none' : adapter.info.isFallbackAdapter ? 'software' : 'hardware', () => process.exit());`;

/**
 * The best kind of adapter that Dawn finds. It asks in another process, because Dawn prints alarming warnings where
 * there is no driver, and a software driver that is then not used would stay in memory.
 */
export async function probeAdapter(): Promise<'hardware' | 'software' | 'none'> {
  try {
    const dawn = pathToFileURL(createRequire(import.meta.url).resolve('webgpu')).href;
    const { stdout } = await promisify(execFile)(process.execPath, [
      '--input-type=module',
      '--eval',
      PROBE,
      dawn,
    ]);
    return (['hardware', 'software'] as const).find((kind) => stdout.endsWith(kind)) ?? 'none';
  } catch {
    return 'none';
  }
}
