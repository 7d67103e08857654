// Writes the JSON Schema of problem files into dist/.
import { mkdir, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';

// Node 20 cannot import TypeScript.
const { outputFiles } = await build({
  entryPoints: ['src/problem/json-schema.ts'],
  bundle: true,
  format: 'esm',
  write: false,
});
const { problemJsonSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

await mkdir('dist', { recursive: true });
await writeFile('dist/problem.schema.json', `${JSON.stringify(problemJsonSchema(), null, 2)}\n`);
