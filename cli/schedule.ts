// When snapshots are taken.
import { InvalidArgumentError } from 'commander';
import type { Mesh } from '../src/time/mesh.js';
import { CommandError } from './errors.js';
import type { Track } from './recording.js';

export interface ScheduleFlags {
  at?: number[];
  every?: number;
  frames?: number;
}

export type Timing = Pick<Track, 'flags' | 'schedule'>;

export function numberList(text: string): number[] {
  const numbers = text.split(',').map((part) => (part.trim() ? Number(part.replaceAll('−', '-')) : NaN));
  if (numbers.every(Number.isFinite)) return numbers;
  throw new InvalidArgumentError('It must be numbers with commas between them, such as 0.1,0.5.');
}

export function readTiming({ at, every, frames }: ScheduleFlags, { start, end }: Mesh): Timing | undefined {
  if (every !== undefined) return { flags: `--every ${every}`, schedule: { every } };
  if (frames !== undefined) {
    const times = Array.from({ length: frames }, (_, frame) =>
      frame === frames - 1 ? end : start + ((end - start) * frame) / (frames - 1),
    );
    return { flags: `--frames ${frames}`, schedule: { times } };
  }
  if (!at) return undefined;
  const outside = at.find((time) => time < start || time > end);
  if (outside !== undefined)
    throw new CommandError(
      `--at ${outside}: the run goes from t = ${start} to ${end}; choose a time within it`,
    );
  const times = [...new Set(at)].sort((a, b) => a - b);
  return { flags: `--at ${times.join()}`, schedule: { times } };
}
