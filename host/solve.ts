import { buildModel } from '../src/problem/model.js';
import { exactValues } from '../src/problem/values.js';
import { distance } from '../src/space/norms.js';
import type { Platform } from './platform.js';
import { Run } from './run.js';
import type { Result, RunInfo, SolveOptions } from './types.js';

/** `onStart` learns the backend once it is chosen. */
export async function solveOn(
  platform: Platform,
  problem: unknown,
  options: SolveOptions = {},
  onStart?: (info: RunInfo) => void,
): Promise<Result> {
  const started = performance.now();
  const model = buildModel(problem);
  // A fault in `exact` should show before the run, not after it.
  const exact = exactValues(model);
  const run = await Run.open(model, options, platform);
  try {
    onStart?.(run.describe());
    const report = (): void => options.onProgress?.(run.progress);
    report();
    await run.advance(model.mesh.steps, report);
    const values = await run.read();
    const iterations = await run.stepper.iterations();
    const { control } = run.stepper;
    const info = run.describe();
    return {
      u: values[0],
      fields: Object.fromEntries(info.unknowns.map((name, index) => [name, values[index]])),
      ...info,
      seconds: (performance.now() - started) / 1000,
      ...(iterations && { iterations }),
      ...(control && {
        adaptive: {
          times: Float64Array.from({ length: info.steps + 1 }, (_, level) => model.mesh.time(level)),
          rejected: control.rejected,
        },
      }),
      ...(exact.length > 0 && { error: distance(model.grid, values, exact) }),
    };
  } finally {
    run.destroy();
  }
}
