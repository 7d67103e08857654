// Other ways to write a word, and the nearest word to one that is unknown.
import { distance } from 'fastest-levenshtein';

/** In the order of Unicode, which has the final sigma too. */
const GREEK = (
  'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau ' +
  'upsilon phi chi psi omega'
).split(' ');

/** A name with its Greek letters written out and its subscripts as digits: Γ is Gamma, and α₁ is alpha1. */
export function inLatin(name: string): string {
  return name.normalize('NFKC').replace(/[α-ωΑ-ΡΣ-Ω]/g, (letter) => {
    const word = GREEK[letter.toLowerCase().charCodeAt(0) - 'α'.charCodeAt(0)];
    return letter === letter.toLowerCase() ? word : word[0].toUpperCase() + word.slice(1);
  });
}

/** Without letter case, accents or a difference between dashes: `Crank–Nicolson` is `crank-nicolson`. */
function folded(word: string): string {
  return inLatin(word)
    .normalize('NFD')
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .trim()
    .toLowerCase()
    .replace(/[\s_−\p{Pd}]+/gu, '-');
}

function onlyMatch(
  word: string,
  known: readonly string[],
  form: (word: string) => string,
): string | undefined {
  if (known.includes(word)) return word;
  const wanted = form(word);
  const matches = known.filter((other) => form(other) === wanted);
  return matches.length === 1 ? matches[0] : undefined;
}

/** The key or option that a word stands for, in whatever letter case. */
export function findWord(word: string, known: readonly string[]): string | undefined {
  return onlyMatch(word, known, folded);
}

/** The mathematical name that a name stands for. Its letter case matters, since D and d are two things. */
export function findName(name: string, known: readonly string[]): string | undefined {
  return onlyMatch(name, known, inLatin);
}

/** The start of a remedy, `did you mean "steps"? `, or nothing if no known word is near. */
export function didYouMean(word: string, known: readonly string[]): string {
  const wanted = folded(word);
  // A longer word may be more edits away. Two letters that change places are two edits.
  let limit = 1 + [3, 4, 7].filter((length) => wanted.length >= length).length;
  let nearest: string | undefined;
  for (const other of known) {
    const edits = Math.abs(other.length - wanted.length) > 8 ? Infinity : distance(wanted, folded(other));
    if (edits < limit) [nearest, limit] = [other, edits];
  }
  return nearest === undefined ? '' : `did you mean "${nearest}"? `;
}
