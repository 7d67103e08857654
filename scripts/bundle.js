// Bundles the browser entry, the Node entry and the command into dist/.
import { chmod, readFile } from 'node:fs/promises';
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
};

await Promise.all([
  build({ ...common, entryPoints: { index: 'host/index.ts' }, platform: 'browser' }),
  build({
    ...common,
    entryPoints: { node: 'host/node/index.ts', cli: 'host/cli/main.ts' },
    platform: 'node',
    external: Object.keys(dependencies),
  }),
]);
await chmod('dist/cli.js', 0o755);
