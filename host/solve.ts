import { ProblemError } from '../src/errors.js';
import { distance } from '../src/grid/norms.js';
import type { Model } from '../src/problem/model.js';
import { exactValues } from '../src/problem/values.js';
import type { Platform } from './gpu/platform.js';
import { Run } from './run.js';
import { byName, checkSchedule, Cursor } from './snapshots.js';
import type { Result, RunInfo, Schedule, Snapshot, SolveOptions } from './types.js';

export interface Watcher extends Schedule {
  take(snapshot: Snapshot): void | Promise<void>;
}

export interface Hooks {
  /** Learns the backend once it is chosen. */
  onStart?(info: RunInfo): void | Promise<void>;
  readonly watchers?: readonly Watcher[];
}

/** What is done between rounds of steps: progress, checkpoints, and stopping when asked. */
function roundCallback(
  run: Run,
  { onProgress, signal, onCheckpoint, checkpointSeconds = 60 }: SolveOptions,
): () => Promise<void> {
  let saved = performance.now();
  return async () => {
    onProgress?.(run.progress);
    const isStopping = signal?.aborted;
    if (onCheckpoint && (isStopping || performance.now() - saved >= 1000 * checkpointSeconds)) {
      await onCheckpoint(await run.checkpoint());
      saved = performance.now();
    }
    if (isStopping) signal.throwIfAborted();
  };
}

async function runToTheEnd(
  run: Run,
  watchers: readonly Watcher[],
  afterRound: () => Promise<void>,
): Promise<void> {
  const cursors = watchers.map((watcher) => new Cursor(run, watcher));
  for (;;) {
    for (const [index, cursor] of cursors.entries())
      while (cursor.isDue) await watchers[index].take(await cursor.take());
    if (run.stepper.stepsLeft === 0) return;
    const [count, until] = (['count', 'until'] as const).map((limit) =>
      Math.min(...cursors.map(({ leg }) => leg[limit])),
    );
    await run.advance({ count, until, afterRound });
  }
}

async function resultOf(run: Run, exact: readonly Float64Array[], started: number): Promise<Result> {
  const values = await run.read();
  const { control, model } = run.stepper;
  const iterations = await run.stepper.iterations();
  const info = run.describe();
  const times = (): Float64Array =>
    new Float64Array(info.steps + 1).map((_, level) => model.mesh.time(level));
  return {
    ...byName(run, values),
    ...info,
    seconds: (performance.now() - started) / 1000,
    ...(iterations && { iterations }),
    ...(control && { adaptive: { times: times(), rejected: control.state.rejected } }),
    ...(exact.length > 0 && { error: distance(model.grid, values, exact) }),
  };
}

export async function solveOn(
  platform: Platform,
  problem: unknown,
  options: SolveOptions = {},
  hooks: Hooks = {},
): Promise<Result> {
  const started = performance.now();
  const { watchers = [] } = hooks;
  function vet({ mesh }: Model): void {
    if (mesh.end === Infinity)
      throw new ProblemError('time.end', 'missing; only a solver from createSolver can run with no end');
    for (const watcher of watchers) checkSchedule(watcher, mesh);
  }

  options.signal?.throwIfAborted();
  const run = await Run.open(problem, options, platform, vet);
  try {
    // A fault in `exact` should show before the run, not after it.
    const exact = exactValues(run.stepper.model);
    await hooks.onStart?.(run.describe());
    options.onProgress?.(run.progress);
    await runToTheEnd(run, watchers, roundCallback(run, options));
    return await resultOf(run, exact, started);
  } finally {
    run.destroy();
  }
}
