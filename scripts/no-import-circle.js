// An ESLint rule. The usual plugins' rules pass over imports of types, and this one counts them.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const sourceOf = (importer, name) => resolve(dirname(importer), name.replace(/\.js$/, '.ts'));
const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const names = existsSync(file) ? ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles : [];
    imports.set(
      file,
      names
        .filter(({ fileName }) => fileName.startsWith('.'))
        .map(({ fileName }) => sourceOf(file, fileName)),
    );
  }
  return imports.get(file);
}

/** A chain of imports from one file to another, if there is any. */
function chain(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = chain(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noImportCircle = {
  create: (context) => ({
    'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration'({ source }) {
      const circle =
        source?.value.startsWith('.') && chain(sourceOf(context.filename, source.value), context.filename);
      if (!circle) return;
      const files = circle.map((file) => relative(context.cwd, file));
      context.report({ node: source, message: `This import leads back here: ${files.join(' → ')}` });
    },
  }),
};
