// Small problems that show whether an adapter computes as it should.
import { solve } from '../host/node/index.js';
import type { SolverOptions } from '../host/types.js';
import { SolveError } from '../src/errors.js';
import { relativeGap } from '../src/grid/norms.js';
import type { Problem } from '../src/problem/schema.js';

/** Sound float32 kernels stay some tens of times below this. */
export const TOLERANCE = 2e-5;

const PLANE = {
  domain: { x: [0, 1], y: [0, 1] },
  grid: [24, 15],
  initial: 'sin(pi*x)*sin(pi*y)*(1 + x)',
  boundary: 0,
  time: { end: 0.5, steps: 24 },
};

/** Between them they run every family of kernels. */
export const TRIALS: Readonly<Record<string, Problem>> = {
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
  // On so fine a grid, a compiler that regroups the second difference loses four digits.
  'order of operations': {
    ...PLANE,
    equation: 'caputo(u, 0.5) = laplacian(u)',
    grid: [16384, 2],
    initial: 'x > 0.3',
    time: { end: 1, steps: 4 },
  },
};

export interface Check {
  readonly name: string;
  readonly passed: boolean;
  /** The largest, relative to the field's size. */
  readonly difference?: number;
  readonly error?: string;
}

export async function runTrial(name: string, options: SolverOptions = { backend: 'gpu' }): Promise<Check> {
  const problem = TRIALS[name];
  const { u: expected } = await solve(problem, { backend: 'cpu' });
  try {
    const { u } = await solve(problem, options);
    const difference = relativeGap([u], [expected]).relative;
    return { name, passed: difference <= TOLERANCE, difference };
  } catch (error) {
    if (error instanceof SolveError) return { name, passed: false, error: error.message };
    throw error;
  }
}
