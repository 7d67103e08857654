/*
 * A card is a published method: cards/NAME.js states its examples as problems, and cases/NAME.json has its cases.
 * In a case, `published` is the paper's figure, and `recomputed` is that of a separate, model-written float64
 * implementation. The tests are against the second, since some of the papers' figures are misprinted or rest on faults.
 * `refused` marks a case that is beyond its stability bound, which the product must refuse.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { Lab } from './lab.js';
import { COMMON_NORMS } from './norms.js';
import { pick } from './stating.js';

export const CARD_NAMES = readdirSync(new URL('cards', import.meta.url)).map((file) =>
  file.replace('.js', ''),
);

export function loadCard(name) {
  return import(`./cards/${name}.js`);
}

export function readCases(file) {
  const content = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  const cases = content?.cases ?? content;
  if (!Array.isArray(cases)) throw new Error('expected { "cases": [...] }');
  return cases;
}

export function casesOf(name) {
  return readCases(new URL(`cases/${name}.json`, import.meta.url));
}

/** Runs a case. A run that overflows has an infinite value. */
export async function measure(name, given, createSolver) {
  const card = await loadCard(name);
  const lab = new Lab(createSolver);
  try {
    const value = await pick({ ...COMMON_NORMS, ...card.norms }, given.norm)(card, given, lab);
    return { value, refusal: lab.refusal, calledProduct: lab.calledProduct };
  } catch (error) {
    if (error.name !== 'NonFiniteError' || !lab.refusal) throw error;
    return { value: Infinity, refusal: lab.refusal, calledProduct: true };
  }
}

/** A result's distance from the case's figure, as a share of what is allowed. */
export function mismatch({ recomputed, norm }, { value }) {
  return Math.abs(value - recomputed) / ((norm === 'onset' ? 0.02 : 0.001) * Math.abs(recomputed) + 1e-12);
}

/** An unstable case must really grow when it is run all the same. */
export function hasItsValue(given, result) {
  return given.expect === 'unstable' ? result.value > 50 : mismatch(given, result) <= 1;
}

/** What is wrong, if a case was refused without the mark, or has the mark and was not refused. */
export function wrongRefusal({ refused = false }, { refusal }) {
  if (refusal) return refused ? undefined : `it was refused, but is not marked so: ${refusal}`;
  return refused ? 'it is marked as refused, but was not' : undefined;
}

export function holds(given, result) {
  return hasItsValue(given, result) && !wrongRefusal(given, result);
}

const work = ({ nx, ny, nt, norm, params }) =>
  (nx ?? 1) * (ny || 1) * (nt ?? 1) * (norm === 'onset' || params.sourceNx ? 1e6 : 1);

/** For each scheme of a card, the cases that have a figure, the cheapest first. */
export function casesByScheme(name) {
  const cases = casesOf(name).filter((given) => given.expect === 'match');
  return [...new Set(cases.map(({ scheme }) => scheme))].map((scheme) =>
    cases.filter((given) => given.scheme === scheme).sort((a, b) => work(a) - work(b)),
  );
}
