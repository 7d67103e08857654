// Runs the cases of the published methods on the CPU, through the built package.
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { Tinypool } from 'tinypool';
import { CARD_NAMES, casesOf, hasItsValue, holds, mismatch, readCases, wrongRefusal } from './cards.js';
import { totals } from './totals.js';

const program = new Command('npm run published --')
  .addOption(new Option('--card <name>', 'run only this card').choices(CARD_NAMES))
  .option('--cases <file>', "run the cases in this file, which has the form of the card's own")
  .option('--json', 'print one line { "id", "value" } for each case')
  .parse();
const { card: only, cases: file, json } = program.opts();

function casesToRun(name) {
  if (!file) return casesOf(name).filter(({ expect }) => expect !== 'skip');
  if (!only) program.error('--cases needs --card', { exitCode: 2 });
  try {
    // npm runs scripts in the package's folder, and tells where it was called from.
    return readCases(resolve(process.env.INIT_CWD ?? '', file));
  } catch (error) {
    return program.error(`cannot read ${file}: ${error.message}`, { exitCode: 2 });
  }
}

function isWrong({ given, error, ...result }) {
  if (given.expect === 'skip') return false;
  if (error !== undefined) return true;
  if (!file) return !holds(given, result);
  // The cases of a file need no figures, and do not say whether they are refused.
  return given.expect !== 'unstable' && typeof given.recomputed === 'number' && !hasItsValue(given, result);
}

function printJson(outcomes) {
  // JSON has no infinity, so a run that overflowed gets the largest number that it has.
  for (const { given, value, error } of outcomes)
    console.log(
      JSON.stringify({ id: given.id, value: error ? null : Math.min(value, Number.MAX_VALUE), error }),
    );
}

function printSummary(name, outcomes) {
  const wrong = outcomes.filter(isWrong);
  const matches = outcomes.filter(
    ({ given, error }) => given.expect === 'match' && given.recomputed && !error,
  );
  const worst = Math.max(0, ...matches.map((outcome) => mismatch(outcome.given, outcome)));
  const seconds = outcomes.reduce((total, outcome) => total + (outcome.seconds ?? 0), 0);
  const beyond = outcomes.filter(({ refusal }) => refusal).length;
  console.log(
    `${name.padEnd(36)} ${outcomes.length - wrong.length} of ${outcomes.length} hold, within ${(100 * worst).toPrecision(2)}% ` +
      `of the tolerance, in ${seconds.toFixed(1)} s${beyond > 0 ? `; ${beyond} beyond the stability bound` : ''}`,
  );
  for (const { given, value, error, refusal } of file ? outcomes : wrong) {
    console.log(
      `  ${given.id}: ${error ?? value}${given.recomputed ? `, expected ${given.recomputed}` : ''}`,
    );
    const complaint = !file && !error && wrongRefusal(given, { refusal });
    if (complaint) console.log(`    ${complaint}`);
  }
}

const work = (only ? [only] : CARD_NAMES).map((name) => [name, casesToRun(name)]);
const pool = new Tinypool({
  filename: new URL('worker.js', import.meta.url).href,
  maxThreads: availableParallelism(),
});
const run = (name, given) =>
  pool.run({ name, given }).then(
    (result) => ({ given, ...result }),
    ({ message }) => ({ given, error: message }),
  );

const cards = [];
for (const [name, pending] of work.map(([card, cases]) => [
  card,
  Promise.all(cases.map((given) => run(card, given))),
])) {
  const outcomes = await pending;
  if (json) printJson(outcomes);
  else printSummary(name, outcomes);
  const wrong = outcomes.filter(isWrong).length;
  if (wrong > 0) process.exitCode = 1;
  cards.push({
    name,
    outcomes,
    wrong,
    skipped: casesOf(name).filter(({ expect }) => expect === 'skip').length,
  });
}
if (!json && !file) console.log(['', ...totals(cards)].join('\n'));
await pool.destroy();
