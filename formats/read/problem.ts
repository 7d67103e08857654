import { isMapping, PROBLEM_KEYS, respelled } from '../../src/problem/schema.js';
import { didYouMean } from '../../src/spelling.js';
import { decodeText } from './text.js';
import { parseYaml } from './yaml.js';

/** The comments that editors allow in JSON, and the fence around a block that was copied from Markdown. */
const FOREIGN_LINES = /^[ \t]*(\/\/ |```).*/gm;

/** Blanks a first line of plain words. One that begins like a key has more likely lost its colon. */
function withoutTitle(text: string): string {
  return text.replace(/^(\s*)([\p{L}\d]+)(?: [^:\n]*)?(?=\n)/u, (line, before: string, word: string) =>
    didYouMean(word, PROBLEM_KEYS) ? line : before,
  );
}

/** What the text of a problem holds, with its keys in their usual spelling but not yet checked. */
export function parseProblem(text: string): unknown {
  const problem = parseYaml(withoutTitle(text.replace(FOREIGN_LINES, '')));
  if (!isMapping(problem)) return problem;
  // Editors find the JSON Schema by this key.
  return respelled(Object.fromEntries(Object.entries(problem).filter(([key]) => key !== '$schema')));
}

export function readProblem(bytes: Uint8Array): unknown {
  return parseProblem(decodeText(bytes));
}
