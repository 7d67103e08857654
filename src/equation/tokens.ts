import { ProblemError, type Location } from '../errors.js';
import { LIMITS } from '../problem/limits.js';

export interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'end';
  readonly text: string;
  readonly at: Location;
}

const NAME = String.raw`[\p{L}_][\p{L}\d_]*`;
const TOKEN = String.raw`\s+|(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?<name>${NAME})|(?<symbol>\*\*|[<>=!]=|[-+*/^(),<>=])`;

export function isName(text: string): boolean {
  return new RegExp(`^${NAME}$`, 'u').test(text);
}

/** Cuts the text of problem key `key` into tokens. The last is always of kind `end`. */
export function tokenize(text: string, key: string): Token[] {
  if (text.length > LIMITS.expressionLength) {
    throw new ProblemError(key, `the expression is longer than ${LIMITS.expressionLength} characters`);
  }
  const pattern = new RegExp(TOKEN, 'uy');
  const tokens: Token[] = [];
  while (pattern.lastIndex < text.length) {
    const at = { key, text, column: pattern.lastIndex + 1 };
    const groups = pattern.exec(text)?.groups;
    if (!groups) {
      const [character] = text.slice(at.column - 1);
      throw new ProblemError(
        at,
        `unexpected character ${JSON.stringify(character)}; the operators are + - * / ^ < <= > >= == != and ( )`,
      );
    }
    const kind = (['number', 'name', 'symbol'] as const).find((group) => groups[group]);
    if (kind) tokens.push({ kind, text: groups[kind], at });
  }
  return [...tokens, { kind: 'end', text: '', at: { key, text, column: text.length + 1 } }];
}
