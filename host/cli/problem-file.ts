import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { isMapping, PROBLEM_KEYS } from '../../src/problem/schema.js';
import { CommandError, reasonOf } from './errors.js';

type Mapping = Record<string, unknown>;

/** UTF-8, or UTF-16 as Windows saves it, with a byte-order mark. */
function decode(bytes: Uint8Array, path: string): string {
  const mark = bytes[0] * 256 + bytes[1];
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) throw new CommandError(`${path} is not text that can be read; save it as UTF-8`);
  return text.replace(/\r\n?/g, '\n');
}

/** JSON is YAML too, so one parser reads both. */
function parseYaml(text: string, source: string): unknown {
  try {
    return parse(text, { logLevel: 'error' });
  } catch (error) {
    throw new CommandError(`${source} is not valid YAML or JSON: ${reasonOf(error).trimEnd()}`);
  }
}

function withValue(tree: unknown, [key, ...rest]: readonly string[], value: unknown): Mapping {
  const mapping = isMapping(tree) ? tree : {};
  return { ...mapping, [key]: rest.length > 0 ? withValue(mapping[key], rest, value) : value };
}

/** Applies one `--set NAME=VALUE`. The name is that of a parameter, or else a dotted path of keys. */
function applySetting(problem: Mapping, setting: string): Mapping {
  const match = /^([^=]+)=(.+)$/s.exec(setting);
  if (!match)
    throw new CommandError(`--set ${setting}: expected NAME=VALUE, such as alpha=0.7 or time.steps=500`);
  const [name, text] = [match[1].trim(), match[2].trim()];
  const parameters = isMapping(problem.parameters) ? Object.keys(problem.parameters) : [];
  const path = parameters.includes(name) ? ['parameters', name] : name.split('.');
  if (!PROBLEM_KEYS.includes(path[0])) {
    const known =
      parameters.length > 0 ? `the parameters are ${parameters.join(', ')}` : 'it has no parameters';
    throw new CommandError(`--set ${setting}: the problem has no parameter or key "${name}"; ${known}`);
  }
  // Anything but a list or a mapping stays text, which every key that takes a number also takes.
  return withValue(problem, path, /^[[{]/.test(text) ? parseYaml(text, `--set ${name}`) : text);
}

/** The problem in a file, with the settings applied. Its keys are not yet checked. */
export async function loadProblem(path: string, settings: readonly string[]): Promise<unknown> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new CommandError(`cannot read ${path}: ${reasonOf(error)}`);
  });
  const problem = parseYaml(decode(bytes, path), path);
  return isMapping(problem) ? settings.reduce(applySetting, problem) : problem;
}
