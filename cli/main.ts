#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { addBench } from './bench.js';
import { addCheck } from './check.js';
import { addConverge } from './converge.js';
import { addDoctor } from './doctor.js';
import { EXIT, explain } from './errors.js';
import { addInit } from './init.js';
import { ignoreCaseOfChoices, withLowerCaseFlags } from './options.js';
import { addServe } from './serve.js';
import { addSolve } from './solve.js';

const program = new Command('fracgpu')
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();
for (const add of [addSolve, addConverge, addCheck, addBench, addInit, addDoctor, addServe]) add(program);
ignoreCaseOfChoices(program);

try {
  await program.parseAsync(withLowerCaseFlags(process.argv));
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
