import { ProblemError, type Location } from '../errors.js';
import { LIMITS } from '../limits.js';

export interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'end';
  readonly text: string;
  readonly at: Location;
}

/** Signs as they are typeset, and what they stand for. */
const TYPESET = new Map(
  Object.entries({ '-': '−–‐‑‒', '*': '×·⋅∙∗', '/': '÷∕', '<=': '≤⩽', '>=': '≥⩾', '!=': '≠' }).flatMap(
    ([typed, signs]) => Array.from(signs, (sign) => [sign, typed] as const),
  ),
);

const NAME = String.raw`[\p{L}_][\p{L}\d_₀-₉]*`;
const TOKEN = [
  // Format characters, such as the zero-width space, come unseen with pasted text.
  String.raw`[\s\p{Cf}]+`,
  String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+−–]?\d+)?)`,
  `(?<name>${NAME})`,
  String.raw`(?<symbol>\*\*|[<>=!]=|[-+*/^(),<>=${[...TYPESET.keys()].join('')}])`,
  '(?<exponent>[⁺⁻]?[⁰¹²³⁴-⁹]+)',
].join('|');
const MATHEMATICAL_LETTERS = /[\u{1d400}-\u{1d7cb}ℎ]/gu;

export function isName(text: string): boolean {
  return new RegExp(`^${NAME}$`, 'u').test(text);
}

/** A token as it would be typed. */
function plain(text: string): string {
  return (
    TYPESET.get(text) ??
    text.replace(/[−–]/, '-').replace(MATHEMATICAL_LETTERS, (letter) => letter.normalize('NFKC'))
  );
}

function adviceOn(character: string, text: string): string {
  if (/\.(npy|npz|vti|csv|png)\b/i.test(text))
    return 'only the command reads data files, each as the whole value of a parameter or of initial';
  if (character === '\ufffd') return 'the file is in another encoding; save it as UTF-8';
  if (character === '√') return 'write sqrt(…)';
  if ('∂∇'.includes(character)) return 'write derivatives as dt(u), dx(u), dxx(u) or laplacian(u)';
  if (character === ';') return 'arguments and the items of a list are separated by ","';
  return 'the operators are + - * / ^ < <= > >= == != and ( )';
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
        `unexpected character ${JSON.stringify(character)}; ${adviceOn(character, text)}`,
      );
    }
    const kind = (['number', 'name', 'symbol'] as const).find((group) => groups[group]);
    if (kind) tokens.push({ kind, text: plain(groups[kind]), at });
    else if (groups.exponent)
      tokens.push(
        { kind: 'symbol', text: '^', at },
        { kind: 'number', text: plain(groups.exponent.normalize('NFKC')), at },
      );
  }
  return [...tokens, { kind: 'end', text: '', at: { key, text, column: text.length + 1 } }];
}
