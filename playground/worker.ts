// Solves a problem on both backends, away from the page so that the CPU's run does not freeze it.
import { createSolver, type Problem, type Solver } from '../host/index.js';
import type { FieldValues } from '../src/backend.js';
import { maxNorm } from '../src/space/norms.js';

const STEPS = { warming: 10, timed: 100 };

export type Measurement =
  | {
      readonly adapter: string;
      readonly steps: number;
      readonly gpu: number;
      readonly cpu: number;
      readonly difference: number;
    }
  | { readonly failure: string };

async function timed(
  solver: Solver,
): Promise<{ steps: number; seconds: number; size: number; fields: FieldValues[] }> {
  const readAll = (): Promise<FieldValues[]> => Promise.all(solver.unknowns.map((name) => solver.read(name)));
  const initial = await readAll();
  // The first steps compile kernels, on either backend.
  await solver.step(Math.min(STEPS.warming, solver.steps >> 1));
  await solver.check();
  const started = performance.now();
  const steps = await solver.step(STEPS.timed);
  await solver.check();
  const seconds = (performance.now() - started) / 1000;
  const fields = await readAll();
  return { steps, seconds, fields, size: Math.max(...[...initial, ...fields].map(maxNorm)) };
}

async function measure(problem: Problem): Promise<Measurement> {
  if (problem.time.mesh === 'adaptive')
    return { failure: 'the backends would choose different steps; use a fixed mesh' };
  const solvers: Solver[] = [];
  try {
    for (const backend of ['gpu', 'cpu'] as const) solvers.push(await createSolver(problem, { backend }));
    const [gpu, cpu] = [await timed(solvers[0]), await timed(solvers[1])];
    const gap = Math.max(
      ...cpu.fields.map((field, k) => maxNorm(field.map((value, node) => value - gpu.fields[k][node]))),
    );
    return {
      adapter: String(solvers[0].adapter),
      steps: cpu.steps,
      gpu: gpu.seconds,
      cpu: cpu.seconds,
      difference: gap && gap / cpu.size,
    };
  } catch (error) {
    return { failure: error instanceof Error ? error.message : String(error) };
  } finally {
    for (const solver of solvers) solver.destroy();
  }
}

addEventListener(
  'message',
  ({ data }: MessageEvent<Problem>) => void measure(data).then((result) => postMessage(result)),
);
