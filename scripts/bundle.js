// Bundles the browser entry, the Node entry and the command into dist/.
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';

const { dependencies } = JSON.parse(await readFile('package.json', 'utf8'));
/** Zod keeps its settings on globalThis, where they would mix with the application's. This gives it an object instead. */
const privateZod = {
  name: 'private-zod',
  setup({ onLoad }) {
    onLoad({ filter: /node_modules[\\/]zod[\\/].*\.js$/ }, async ({ path }) => ({
      contents: `const globalThis = {};\n${await readFile(path, 'utf8')}`,
    }));
  },
};

const common = {
  plugins: [privateZod],
  bundle: true,
  format: 'esm',
  target: 'es2022',
  outdir: 'dist',
  logLevel: 'warning',
  write: false,
};

const results = await Promise.all([
  build({ ...common, entryPoints: { index: 'host/index.ts' }, platform: 'browser' }),
  build({
    ...common,
    entryPoints: { node: 'host/node/index.ts', cli: 'host/cli/main.ts' },
    platform: 'node',
    external: Object.keys(dependencies),
  }),
]);

// Each file is replaced at once, since another command may be running from it.
await mkdir('dist', { recursive: true });
for (const { path, contents } of results.flatMap(({ outputFiles }) => outputFiles)) {
  const partial = `${path}.${process.pid}`;
  await writeFile(partial, contents, { mode: path.endsWith('cli.js') ? 0o755 : 0o644 });
  await rename(partial, path);
}
