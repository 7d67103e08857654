import { dirname } from 'node:path';
import { within } from '../formats/read/file-error.js';
import { readProblem } from '../formats/read/problem.js';
import { parseYaml } from '../formats/read/yaml.js';
import { LIMITS } from '../src/limits.js';
import { isMapping } from '../src/problem/kinds.js';
import { PROBLEM_KEYS } from '../src/problem/schema.js';
import { didYouMean, findName, findWord } from '../src/spelling.js';
import { withDataLoaded, withPathsFrom } from './data-files.js';
import { CommandError } from './errors.js';
import { readLimited } from './read-file.js';

type Mapping = Readonly<Record<string, unknown>>;

function withValue(
  tree: unknown,
  [written, ...rest]: readonly string[],
  value: unknown,
  find = findWord,
): Mapping {
  const mapping = isMapping(tree) ? tree : {};
  const key = find(written, Object.keys(mapping)) ?? written;
  const findInside = key === 'parameters' ? findName : findWord;
  return { ...mapping, [key]: rest.length > 0 ? withValue(mapping[key], rest, value, findInside) : value };
}

/** Applies one `--set NAME=VALUE`. The name is that of a parameter, or else a dotted path of keys. */
function applySetting(problem: Mapping, setting: string): Mapping {
  const match = /^([^=]+)=(.+)$/s.exec(setting);
  if (!match)
    throw new CommandError(`--set ${setting}: expected NAME=VALUE, such as alpha=0.7 or time.steps=500`);
  const [name, text] = [match[1].trim(), match[2].trim()];
  const parameters = isMapping(problem.parameters) ? Object.keys(problem.parameters) : [];
  const [first, ...rest] = findName(name, parameters) ? ['parameters', name] : name.split('.');
  const key = findWord(first, PROBLEM_KEYS);
  if (key === undefined || rest.length > LIMITS.yamlNesting) {
    const known =
      parameters.length > 0 ? `the parameters are ${parameters.join(', ')}` : 'it has no parameters';
    const inTime = ['steps', 'end', 'mesh'].includes(name) ? `did you mean "time.${name}"? ` : '';
    const guess = didYouMean(first, [...parameters, ...PROBLEM_KEYS]) || inTime;
    throw new CommandError(
      `--set ${setting}: the problem has no parameter or key "${name}"; ${guess}${known}`,
    );
  }
  // Anything but a list or a mapping stays text, which every key that takes a number also takes.
  const value = /^[[{]/.test(text) ? within(`--set ${name}`, () => parseYaml(text)) : text;
  return withValue(problem, [key, ...rest], value);
}

/** The problem in a file, with the settings applied and its data files read. Its keys are not yet checked. */
export async function loadProblem(path: string, settings: readonly string[]): Promise<unknown> {
  const bytes = await readLimited(path, LIMITS.problemFileBytes);
  const problem = within(path, () => readProblem(bytes));
  if (!isMapping(problem)) return problem;
  // A path in a setting starts from the current folder, as the shell completes it.
  return withDataLoaded(settings.reduce(applySetting, withPathsFrom(dirname(path), problem)));
}
