import type { Command } from 'commander';
import { rounded } from '../../src/errors.js';
import { formatBytes } from '../../src/memory.js';
import { valueRange } from '../../src/space/norms.js';
import type { Result } from '../types.js';
import { prepareOutputs } from './output.js';
import { backendOption, problemCommand, repeatable } from './options.js';
import { loadProblem } from './problem-file.js';
import { watchedSolve, type BackendChoice } from './watched-solve.js';

interface SolveFlags {
  backend: BackendChoice;
  set?: string[];
  out?: string[];
  json?: boolean;
}

/** What `--json` prints of a result. */
export function summarise({
  backend,
  adapter,
  steps,
  t,
  seconds,
  historyFields,
  bytes,
  iterations,
  adaptive,
  fields,
  error,
}: Result): object {
  const ranges = Object.fromEntries(
    Object.entries(fields).map(([name, values]) => [name, valueRange(values)]),
  );
  return {
    backend,
    adapter,
    steps,
    t,
    seconds,
    historyFields,
    bytes,
    iterations,
    rejected: adaptive?.rejected,
    ranges,
    error,
  };
}

function describe({
  steps,
  t,
  seconds,
  historyFields,
  bytes,
  iterations,
  adaptive,
  fields,
  error,
}: Result): string[] {
  return [
    `Reached t = ${rounded(t, 6)} in ${steps} steps and ${rounded(seconds, 3)} s, ` +
      `with ${historyFields} history fields and ${formatBytes(bytes)} in all`,
    ...(adaptive ? [`${adaptive.rejected} more steps were taken back`] : []),
    ...(iterations
      ? [`A step took ${rounded(iterations.mean, 3)} iterations on average, and at most ${iterations.max}`]
      : []),
    ...Object.entries(fields).map(([name, values]) => {
      const { min, max } = valueRange(values);
      return `${name} lies between ${rounded(min, 6)} and ${rounded(max, 6)}`;
    }),
    ...(error
      ? [`Error against exact: max ${error.max.toExponential(3)}, L2 ${error.l2.toExponential(3)}`]
      : []),
  ];
}

async function solveCommand(file: string, { backend, set = [], out = [], json }: SolveFlags): Promise<void> {
  const problem = await loadProblem(file, set);
  const write = await prepareOutputs(out);
  const result = await watchedSolve(problem, backend);
  await write(result);
  if (json) console.log(JSON.stringify(summarise(result)));
  else console.log([...describe(result), ...out.map((path) => `Wrote ${path}`)].join('\n'));
}

export function addSolve(program: Command): void {
  problemCommand(program, 'solve', 'solve a problem')
    .addOption(backendOption('auto'))
    .option('--out <file>', 'write the last field as .npy or .png; may be repeated', repeatable)
    .action(solveCommand);
}
