// Collects the licences of the packages whose code the bundles in dist/ may hold.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const read = (...path) => readFileSync(join(...path), 'utf8');
const manifestOf = (folder) => JSON.parse(read(folder, 'package.json'));

// esbuild heads each module with its path. A minified bundle has no such comments, so all dependencies count too.
const bundles = readdirSync('dist', { recursive: true }).filter((name) => name.endsWith('.js'));
const named = bundles.flatMap((name) =>
  [...read('dist', name).matchAll(/^\s*\/\/ (?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)\//gm)].map(
    ([, found]) => found,
  ),
);
const { dependencies } = manifestOf('.');
const names = new Set([...named, ...Object.keys(dependencies)]);

const packagesByNotice = new Map();
for (const name of names) {
  const folder = join('node_modules', name);
  if (!existsSync(folder)) throw new Error(`${name} is not installed; run npm ci`);
  const { version, license, author, dependencies: indirect = {} } = manifestOf(folder);
  for (const other of Object.keys(indirect)) if (existsSync(join('node_modules', other))) names.add(other);
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const notice =
    files.map((file) => read(folder, file).trim()).join('\n\n') ||
    `Licence: ${license}. Author: ${author?.name ?? author}.`;
  packagesByNotice.set(notice, [...(packagesByNotice.get(notice) ?? []), `${name} ${version}`]);
}

const sections = [...packagesByNotice].map(
  ([notice, packages]) => `${packages.sort().join('\n')}\n\n${notice}\n`,
);
writeFileSync(
  'dist/THIRD-PARTY-NOTICES.txt',
  ['The files in this folder may contain code of these packages.\n', ...sections].join(
    `\n${'='.repeat(80)}\n\n`,
  ),
);
