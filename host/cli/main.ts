#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { checkCommand } from './check.js';
import { convergeCommand } from './converge.js';
import { EXIT, explain } from './errors.js';
import { solveCommand } from './solve.js';

function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function positiveNumber(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a positive number.');
  return Number(text);
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const number = Number(text);
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

function backendOption(usual: string): Option {
  return new Option(
    '--backend <name>',
    'auto takes a hardware GPU, else the CPU; gpu takes software adapters too',
  )
    .choices(['auto', 'gpu', 'cpu'])
    .default(usual);
}

const program = new Command('fracgpu')
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();

function problemCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<file>', 'the problem, in YAML or JSON')
    .option(
      '--set <name=value>',
      'change a parameter, or a key such as time.steps; may be repeated',
      repeatable,
    )
    .option('--json', 'print one JSON object');
}

problemCommand('solve', 'solve a problem')
  .addOption(backendOption('auto'))
  .option('--out <file>', 'write the last field as .npy or .png; may be repeated', repeatable)
  .action(solveCommand);

problemCommand('check', 'solve a problem on both backends, and report how far apart they are')
  .option(
    '--tolerance <number>',
    "fail above this difference, relative to the field's size",
    positiveNumber,
    1e-4,
  )
  .action(checkCommand);

problemCommand('converge', 'solve a problem ever more finely, and report its errors and their orders')
  .addOption(
    new Option('--refine <what>', 'what is refined').choices(['space', 'time', 'both']).default('both'),
  )
  .option(
    '--levels <count>',
    'the number of runs; the first is the problem as it stands',
    wholeNumber(2, 20),
    4,
  )
  .option(
    '--time-factor <count>',
    'what the steps are multiplied by, while the intervals double',
    wholeNumber(2, 1024),
    2,
  )
  .option('--between', 'compare each run with the one before, even if the problem has an exact solution')
  .option('--richardson [order]', 'extrapolate, with this order or else the observed one', positiveNumber)
  .addOption(backendOption('cpu'))
  .option('--out <file>', 'write the finest or the extrapolated field; may be repeated', repeatable)
  .action(convergeCommand);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has printed its own message.
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  } else {
    const { message, exitCode } = explain(error);
    console.error(`fracgpu: ${message}`);
    process.exitCode = exitCode;
  }
}
