import { Option } from 'commander';
import type { Warning } from '../src/warnings/warning.js';
import { CommandError, EXIT } from './errors.js';

export function strictOption(): Option {
  return new Option('--strict', 'exit with 1 if there is a warning, after writing all outputs');
}

/** It comes last in a command, since with `strict` it throws. */
export function reportWarnings(warnings: readonly Warning[], strict = false): void {
  for (const { code, message } of warnings) console.error(`fracgpu: warning (${code}): ${message}`);
  if (strict && warnings.length > 0) throw new CommandError('--strict allows no warnings', EXIT.failed);
}
