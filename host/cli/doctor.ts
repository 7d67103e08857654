import { totalmem } from 'node:os';
import type { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { SolveError } from '../../src/errors.js';
import { relativeGap } from '../../src/space/norms.js';
import { solve } from '../node/index.js';
import { NODE } from '../node/platform.js';
import { surveyAdapters, type AdapterFacts } from '../node/probe.js';
import type { Problem } from '../types.js';
import { CommandError, EXIT } from './errors.js';

/** Sound float32 kernels stay some tens of times below this. */
const TOLERANCE = 2e-5;

const PLANE = {
  domain: { x: [0, 1], y: [0, 1] },
  grid: [24, 15],
  initial: 'sin(pi*x)*sin(pi*y)*(1 + x)',
  boundary: 0,
  time: { end: 0.5, steps: 24 },
};

/** Between them they run every family of kernels. */
const TRIALS: Readonly<Record<string, Problem>> = {
  'line solves, history and functions': {
    ...PLANE,
    equation: 'caputo(u, 0.5) = 0.1*(1 + x)*dxx(u) + sin(u)*exp(-u) - tanh(u)',
    domain: { x: [0, 1] },
    grid: 300,
    initial: 'sin(pi*x)',
    time: { end: 0.5, steps: 64 },
  },
  transforms: { ...PLANE, equation: 'caputo(u, 0.7) = 0.1*spectral_laplacian(u, 1.5) + u*(1 - u)' },
  'iterative solves': {
    ...PLANE,
    equation: 'dt(u) = 0.1*(1 + y)*riesz_x(u, 1.5) + 0.1*dyy(u)',
    grid: [8, 6],
  },
};

interface Check {
  readonly name: string;
  readonly passed: boolean;
  /** The largest, relative to the field's size. */
  readonly difference?: number;
  readonly error?: string;
}

async function runTrial(name: string, problem: Problem): Promise<Check> {
  const { u: expected } = await solve(problem, { backend: 'cpu' });
  try {
    const { u } = await solve(problem, { backend: 'gpu' });
    const difference = relativeGap([u], [expected]).relative;
    return { name, passed: difference <= TOLERANCE, difference };
  } catch (error) {
    if (error instanceof SolveError) return { name, passed: false, error: error.message };
    throw error;
  }
}

function describeAdapter({ name, isSoftware, limits }: AdapterFacts): string {
  const fieldBytes = Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize);
  return [
    `Adapter: ${name} (${isSoftware ? 'software' : 'hardware'})`,
    ...Object.entries(limits).map(([limit, value]) => `  ${limit.padEnd(36)}${value}`),
    `  One field may have about ${Math.floor(Math.sqrt(fieldBytes / 4))}² nodes`,
  ].join('\n');
}

function describeCheck({ name, passed, difference, error }: Check): string {
  return `  ${name.padEnd(36)}${difference?.toExponential(1) ?? String(error)}  ${passed ? 'ok' : 'FAILED'}`;
}

function adviceOn(best: AdapterFacts | undefined, fault: string | undefined): string {
  if (fault) return `There is no WebGPU adapter: ${fault}. The CPU backend works without one.`;
  if (!best) return `There is no WebGPU adapter. ${NODE.adapterAdvice} The CPU backend works without one.`;
  return best.isSoftware
    ? 'Runs take the CPU backend unless given --backend gpu. If there is a GPU, install its driver (Vulkan on Linux).'
    : `Runs take ${best.name} unless given --backend cpu.`;
}

async function doctorCommand({ json }: { json?: boolean }): Promise<void> {
  const say = (text: string): void => (json ? undefined : console.log(text));
  const system = {
    version: manifest.version,
    node: process.versions.node,
    platform: `${process.platform} ${process.arch}`,
    memory: totalmem(),
  };
  say(
    `fracgpu ${system.version}, Node ${system.node}, ${system.platform}, ${(system.memory / 2 ** 30).toFixed(1)} GiB`,
  );
  const { adapters, fault } = await surveyAdapters();
  adapters.map(describeAdapter).forEach(say);

  const checks: Check[] = [];
  if (adapters.length > 0) {
    say(
      `Differences from the CPU's float64, relative to the field's size (at most ${TOLERANCE.toExponential()}):`,
    );
    for (const [name, problem] of Object.entries(TRIALS)) {
      const check = await runTrial(name, problem);
      checks.push(check);
      say(describeCheck(check));
    }
  }
  const accurate = checks.length > 0 ? checks.every(({ passed }) => passed) : null;
  const advice =
    accurate === false
      ? 'the adapter failed the accuracy check; update its driver, or use --backend cpu'
      : adviceOn(adapters.at(0), fault);
  if (json)
    console.log(JSON.stringify({ ...system, adapters, tolerance: TOLERANCE, checks, accurate, advice }));
  if (accurate === false) throw new CommandError(advice, EXIT.failed);
  say(advice);
}

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('show the WebGPU adapters and their limits, and check the accuracy of the kernels')
    .option('--json', 'print one JSON object')
    .action(doctorCommand);
}
